"""The engines that keep directed lines level, and have the columns draw what hangs on them."""
