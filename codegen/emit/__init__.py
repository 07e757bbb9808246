"""Writers of the files under generated/. They format results and know no physics."""
