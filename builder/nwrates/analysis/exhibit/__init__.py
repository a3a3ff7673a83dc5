"""`exhibit`: several cases side by side, with results down the page and cases across it."""
