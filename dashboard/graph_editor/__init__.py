"""A canvas on which a graph is shown and edited.

Python owns the graph. A page describes what to draw as a `Scene`; the canvas only sends back `Request`s.
"""
