"""Empty here. `gpsbox flash` puts into it the names of the code that commands will load later.

MicroPython never frees a name. Loaded at the start, these lie together; loaded one command at a time, they
would be strewn over the free heap, and leave no piece large enough to open a file.
"""
