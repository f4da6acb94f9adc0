"""Units of measure, with their codes in ERP systems (UN/ECE and ANSI X12)."""

from tierbid.pricelists.vocabulary.word_lists import Words

EACH = Words("""each, ea, e, pc, pcs, pce, piece, pieces, unit, units, unit s, un, u, item, items,
    single, nos, no, nr, count, c62, h87, nar, st, stk, stck, stück, stuk, stuks, pièce, pièces,
    unité, unités, ud, uds, und, unidad, unidades, unidade, pieza, piezas, pza, pz, pezzo, pezzi,
    szt, ks, kpl, adet, шт, 个, 件, 個, 개""")
PER = Words("per, pro, je, par, por, pour, pr, à, for, al, за")
# These make "pack of 5" a remark on how single pieces are sold, and not what a price is for.
SOLD_IN = Words("""in, on, sold, supplied, packed, shipped, delivered, multiple, multiples, im, auf,
    geliefert, verpackt, en, dans, par, vendu, livré, fourni, suministrado, fornito""")
# What a charge can be counted by, other than units and measures.
BASES = Words("percent*, prozent*, pourcent*, weight, gewicht*, per line, variable, tiered, banded")
PACKS = Words("""pack, packs, pk, pkg, pac, pak, pck, package, packages, packet, packets, box,
    boxes, bx, case, cases, cs, ca, carton, cartons, ctn, ct, bag, bags, bg, reel, reels, roll,
    rolls, rl, tray, trays, tube, tubes, pallet, pallets, pal, plt, crate, crates, bundle, bundles,
    bdl, drum, drums, spool, sack, sleeve, ream, lot, karton, kartons, kar, krt, packung, pckg,
    paket, schachtel, beutel, rolle, palette, kiste, gebinde, ve, vpe, boîte, bte, colis, paquet,
    sachet, bobine, caja, cajas, paquete, bolsa, scatola, confezione, conf, cartone, caixa, cx,
    pacote, doos, opak, op, упак, 箱, 包, 盒""")
# How a part is delivered. Unlike a shape such as 0805, this tells a seller's offers apart.
PACKAGINGS = Words("reel*, tape, tray, tube, bulk, ammo, loose, strip, rolle, gurt*, bobine")
CHIP_SIZES = Words("""01005, 0201, 0402, 0603, 0805, 1008, 1206, 1210, 1218, 1806, 1812, 2010, 2220,
    2512, 1005, 1608, 2012, 3216, 3225, 3528, 7343, 201, 402, 603, 805""")

# What a price is for, though single units are ordered. A price in cents counts as one per 100.
COUNTS = {
    100: Words("c, h, cen, hu, hundred, hundert, cento, centaine, ciento, cent, cents, pence, ¢"),
    1000: Words("k, th, ths, tsd, mil, mille, thousand, tausend, millar, milheiro, duizend, kpcs"),
}
# Packs that have their size in their name.
SIZED_PACKS = {
    12: Words("dozen, dozens, doz, dz, dzn, dutzend, dtzd, douzaine, docena, dozzina, dúzia"),
    144: Words("gro, grs"),
}
# These are never converted: a demand does not say which of them it counts.
MEASURES = {
    "kg": Words("kg, kgs, kgm, kilo, kilos, kilogram, kilograms, kilogramm, кг"),
    "g": Words("g, gr, grm, gram, grams, gramm"),
    "t": Words("t, to, tne, mt, tonne, tonnes, tonnen, metric ton"),
    "ton": Words("ton, tons"),
    "cwt": Words("cwt"),
    "lb": Words("lb, lbs, lbr, pound, pounds"),
    "oz": Words("oz, ounce, ounces"),
    "m": Words("m, mtr, meter, meters, metre, metres, metro, lfm"),
    "cm": Words("cm"),
    "km": Words("km"),
    "ft": Words("ft, fot, foot, feet, lf"),
    "yd": Words("yd, yard, yards"),
    "m2": Words("m2, sqm, qm"),
    "m3": Words("m3, cbm"),
    "l": Words("l, lt, ltr, liter, liters, litre, litres, litro"),
    "ml": Words("ml"),
    "gal": Words("gal, gallon, gallons"),
    "pair": Words("pair, pairs, pr, paar, paire"),
    "set": Words("set, sets, kit, satz"),
    "hour": Words("hour, hours, hr"),
}
