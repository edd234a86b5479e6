"""Compare: where do several experts differ?"""
