from gpsbox.box import main

main()
