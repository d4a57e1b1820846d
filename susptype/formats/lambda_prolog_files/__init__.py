"""λProlog signatures and modules, in the dialects of Teyjus, Abella and Elpi."""
