"""Can we release, and if not, when?"""
