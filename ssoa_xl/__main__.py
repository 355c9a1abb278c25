"""`python -m ssoa_xl` is `ssoa-xl`."""

from ssoa_xl.cli import main

if __name__ == "__main__":
    main()
