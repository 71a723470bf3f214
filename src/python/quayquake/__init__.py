"""Does this earthquake damage this quay wall?"""
