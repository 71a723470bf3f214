"""Strong-motion records: one module a format, recognised from the content."""
