"""The page in the browser on which diagrams are drawn and rewritten. The .bt text is its document."""
