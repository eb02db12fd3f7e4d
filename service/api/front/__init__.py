"""The process that serves HTTP. It admits requests and moves bytes, and never loads numpy or scipy."""
