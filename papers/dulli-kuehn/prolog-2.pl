error_handler(smudged, 0, exit).
error_handler(torn, 2, fail).
