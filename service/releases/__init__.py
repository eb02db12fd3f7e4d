"""What a release is: its names, its dates, its cycle, and which one is next."""
