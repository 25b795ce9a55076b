"""The console and the search, over HTTP. It needs the extra `serve`."""
