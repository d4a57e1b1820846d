"""λProlog signatures and modules, in the dialects of Teyjus and Abella."""
