"""What a run writes: the folder's layout, the stored results, the manifest and the IAMC table."""
