from reliability_lib.cli import main

main()
