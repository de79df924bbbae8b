from trunkline.portal.cli import main

main()
