"""The code that builds the committed templates. It needs the test extra."""
