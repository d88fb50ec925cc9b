"""One file a method. Each defines `METHOD`, and is found by being here."""
