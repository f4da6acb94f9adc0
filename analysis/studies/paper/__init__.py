"""The reproduction of Dang, Frankovič, Sheahan and Budinská (2005): tables, claims, figures."""
