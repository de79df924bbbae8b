"""Each user's news, in the portal and by mail, as they have chosen."""
