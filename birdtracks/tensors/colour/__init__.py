"""SU(N): quark and gluon lines."""
