"""The families of tensors. Each package holds all that is known of one."""
