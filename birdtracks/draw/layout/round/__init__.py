"""The engines that draw a loop as a circle, with what hangs on it alone inside."""
