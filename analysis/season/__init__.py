"""What happened in one season?"""
