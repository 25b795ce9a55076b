"""The library, the searches and the file formats of msls. Nothing here prints."""
