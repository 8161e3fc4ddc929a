"""The families of tensors: each module holds one family's vertices, rules and components."""
