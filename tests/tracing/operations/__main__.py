from .page import page

print(page(), end="")
