from nwrates.cli import main

main(prog_name="nwrates")
