"""The four-fermion basis of Liu and Zerf (arXiv:1612.00027), and what is built on it."""
