"""What is cut from the plain body of a vase, or laid on it: bands of ornament, a shaped rim, and holes."""
