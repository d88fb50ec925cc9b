"""The sound devices, through sounddevice. Nothing here imports Qt."""
