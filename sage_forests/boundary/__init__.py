"""
The labelled boundary matrix, from each kind of complex. What Sage keeps private is read through ``support/internals``.
"""
