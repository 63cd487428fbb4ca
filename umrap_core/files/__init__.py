"""Reading and writing. Text is parsed here, once."""
