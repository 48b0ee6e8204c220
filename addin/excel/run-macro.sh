# Starts a ribbon macro on macOS and returns at once. Prints nothing, or why it cannot start.
folder=$(dirname "$0")
python=$(cat "$folder/python-path.txt" 2>/dev/null)
if [ ! -x "$python" ]; then
    echo "There is no Python at $python."
elif ! "$python" -E -P -c "import cablerel" 2>/dev/null; then
    echo "cablerel is not installed in $python."
else
    "$python" -E -P -m cablerel.excel.macros "$1" >"$folder/last-macro.log" 2>&1 &
fi
