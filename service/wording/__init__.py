"""Every sentence of a reply. They are written last, and no code reads one."""
