"""Why are goals missed?"""
