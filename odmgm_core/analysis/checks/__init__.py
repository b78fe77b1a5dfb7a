"""How well a class meets the assumptions of its model."""
