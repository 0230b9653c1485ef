"""Scripts that print the figures of the manual. From the root: python -m experiments.FOLDER.NAME"""
