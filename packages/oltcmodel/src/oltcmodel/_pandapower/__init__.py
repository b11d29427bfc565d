"""Our transformers in a pandapower net, and pandapower's as our nameplates and cases."""
