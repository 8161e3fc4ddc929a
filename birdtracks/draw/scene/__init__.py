"""What a picture is made of: curves, shapes and text."""
