"""How do strategies compare over generations?"""
