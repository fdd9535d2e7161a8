"""Every sentence and table about an analysis that people read. No figure is worked out here."""
