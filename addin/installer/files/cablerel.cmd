@"%~dp0python\python.exe" -m cablerel %*
