"""What goes out to other tools and readers, and the corpus that can be fetched."""
