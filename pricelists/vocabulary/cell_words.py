"""The words that cells hold in place of numbers, and those that make a note matter."""

from tierbid.pricelists.vocabulary.word_lists import Words

NOTHING = frozenset(("", "-", "--", "---", "–", "—", "n/a", "na", "n.a.", "none", "null"))
DITTO = frozenset(('"', "''", "”", "„", "〃", '-"-', "ditto", "same as above", "as above", "dito"))
TOTAL = Words("""total, totals, grand total, subtotal, subtotals, sum, summe, gesamt,
    gesamtsumme, gesamtbetrag, merchandise, amount due, zwischensumme, totale, totaal, razem,
    итого, 合计, 合計""")
BESIDE_TOTAL = Words("""sub, order, cart, basket, merchandise, goods, item, items, line, lines,
    part, parts, net, gross, estimated, cost, price, amount, value, due, qty, units, in, of, incl,
    excl, ex, inc, before, netto, brutto, ht, ttc, général""")

YES = Words("""yes, y, true, t, 1, x, ✓, ✔, ja, j, wahr, oui, vrai, sí, sim, tak, да, 是""")
NO = Words("no, n, false, f, 0, nein, falsch, non, faux, não, nee, nej, nie, нет, 否")

UNLIMITED = Words("""unlimited, no limit, inf, infinite, infinity, ∞, unbegrenzt, illimité,
    ilimitado, illimitato, onbeperkt, made to order, and above, and up, or more, above, more, +""")
IN_STOCK = Words("""in stock, instock, stock, available, available now, on hand, ex stock, stocked,
    can ship immediately, ships now, ships today, ready to ship, immediate, immediately, left, only,
    remaining, plenty, auf lager, ab lager, am lager, lagernd, vorrätig, verfügbar, lieferbar,
    sofort, sofort lieferbar, en stock, disponible, disponibles, en existencia, disponibile,
    disponibili, a magazzino, em estoque, disponível, op voorraad, i lager, på lager, dostępny, na
    stanie, skladem, в наличии, 现货, 有货, 在庫あり""")
SOLD_OUT = Words("""sold out, out of stock, no stock, not in stock, none in stock, not available,
    unavailable, oos, nil, zero, non stocked, non stock, not stocked, discontinued, obsolete,
    ausverkauft, vergriffen, nicht lieferbar, nicht auf lager, nicht verfügbar, nicht vorrätig,
    épuisé, rupture, rupture de stock, en rupture, indisponible, agotado, sin stock, sin
    existencias, no disponible, esaurito, non disponibile, esgotado, uitverkocht, niet op voorraad,
    slut, brak, нет в наличии, 缺货, 无货, 在庫なし""")
ON_ORDER = Words("""on order, backorder, back order, on backorder, backordered, back ordered,
    expected, incoming, due, preorder, pre order, im zulauf, bestellt, en commande""")

NO_BID = Words("""no bid, nobid, no-bid, nb, n/b, no quote, nq, n/q, not quoted, not bid, did not
    bid, dnb, no offer, not offered, no response, no reply, declined, decline, regret, unable to
    quote, cannot supply, no price, call, call us, call for price, call for pricing, call for quote,
    contact us, poa, por, rfq, quote, request quote, request a quote, on request, price on request,
    price on application, tbd, tba, kein angebot, keine angabe, k a, auf anfrage, preis auf anfrage,
    a a, pas d'offre, sans offre, non coté, sur demande, sur devis, nous consulter, sin oferta, no
    cotiza, consultar, a consultar, nessuna offerta, su richiesta, sob consulta, geen offerte, op
    aanvraag, brak oferty, по запросу""")
FREE = Words("""free, included, incl, inclusive, free shipping, free delivery, no charge, foc,
    prepaid, never, no minimum, frei, frei haus, kostenlos, inklusive, inkl, gratis, gratuit,
    offert, inclus, franco, incluido, gratuito, keine""")

IN_FORCE = Words("""active, enabled, valid, current, approved, accepted, released, open, ok, live,
    quoted, submitted, received, confirmed, firm, final, bid, responded, awarded, preferred,
    published, new, production, in production, aktiv, gültig, freigegeben, actif, valide, activo,
    vigente, attivo, ativo, actief""")
NOT_IN_FORCE = Words("""inactive, disabled, invalid, expired, blocked, deleted, archived,
    rejected, draft, unapproved, entwurf, brouillon, withdrawn, cancelled, canceled, superseded,
    suspended, void, disqualified, on hold, inaktiv, ungültig, abgelaufen, gesperrt, storniert,
    inactif, expiré, périmé, annulé, bloqué, inactivo, caducado, vencido, bloqueado, scaduto,
    inativo, verlopen""")
NO_END = Words("""open, open ended, never, indefinite, until further notice, ufn, ongoing, no
    expiry, unlimited, false, 0, unbefristet, offen, bis auf weiteres""")

ALL_UNITS = Words("""all units, all unit, all, all units discount, volume, retroactive, non
    cumulative, standard, base scale, from scale, from, percent, percentage, alle einheiten""")
INCREMENTAL = Words("""incremental, incremental discount, incremental units, graduated, marginal,
    progressive, interval scale, graduated scale, inkrementell, incrémental""")

# The marks of a part that is not fitted. The short ones need no punctuation to set them off.
_SHORT = "dnp, dnf, dni, dnm, d.n.p, nofit, nopop, nostuff, noplace"
# These are said of nothing else.
_ALWAYS = f"""{_SHORT}, do not populate, do not stuff, not fitted, no pop, no stuff, excluded from
    bom, exclude from bom, nicht bestückt, nicht bestückte, nicht bestücken, 不贴*, 未実装*"""
# In a description, these may be about the part itself, as in "PCB, unpopulated".
_OR_BARE = """dni, dnm, not populated, not placed, not assembled, not mounted, not installed,
    unfitted, unpopulated, unbestückt, non monté, non câblé, no montado, non montato"""
NOT_FITTED_SHORT, NOT_FITTED_ALWAYS, NOT_FITTED_OR_BARE = map(Words, (_SHORT, _ALWAYS, _OR_BARE))
NOT_FITTED = Words(f"""{_ALWAYS}, {_OR_BARE}, leave off, do not assemble, do not place,
    do not fit, do not install, do not mount, do not load, do not buy, do not order, no fit, no
    place, no montar""")
# These have other senses, and count only as a whole cell.
NOT_FITTED_ALONE = Words("nf, n/f, np, nm, n.b.")
NOT_FITTED_OR_ELSE = Words("dns, no load, leave empty")
# These may be what a description calls not installed, though the part itself is.
ACCESSORIES = Words("battery, batteries, headers, pins, heatsink, antenna, firmware, software")
# Beside a mark, these make it hold only sometimes.
CONDITIONAL = Words("""if, unless, when, until, except, was, formerly, previously, no longer, not a,
    rev, revision, variant*, version, proto*, production, wenn, falls, sauf""")
NEGATIONS = Words("not, no, non, omit*, without, skip, exclude*, only, nicht, ohne, pas, sans")
# Such a line is there for information, comes from elsewhere, or stands in for another.
NOT_BOUGHT = Words("""reference, reference only, ref only, phantom, owned, already owned, already
    have, borrowed, alternate, alternative, substitute""")
# The trade's words for a part that somebody else provides. They count inside a sentence too.
PROVIDED = Words("customer supplied, consigned, free issue")
# The lines under a heading with one of these may not be needed.
APART = Words("alternat*, substitut*, variant*, removed, obsolete, on hand, in stock, borrowed")
# What a heading such as "Parts that are not fitted" may say beside its mark.
IN_HEADINGS = Words("""part, parts, component, components, item, items, line, lines, the, following,
    below, these, that, are, is, optional, section, list, bauteile, teile, composants""")
# What stands in for a part number where any make will do.
ANY_PART = Words("~, ?, any, generic, tbd, tba, various, see value, see description, standard")
FITTED = Words("fitted, fit, populate, populated, mount, mounted, place, placed, smd, smt, tht")

# In a note, these matter beside a number.
CONDITIONS = Words("""shipping, freight*, fracht*, versand*, carriage, postage, porto, envío, min,
    minimum, minimo, max, maximum, multiple*, increment*, vielfach*, limit, limited, only, nur,
    sold in, sold by, sold as, at least, buy, free, orders under, orders below, orders over,
    orders above""")
VOIDING = Words("""expired, withdrawn, superseded, cancelled, discontinued, no longer, not valid,
    invalid, do not use, do not order, sold out, out of stock, not available, unavailable, old
    price, abgelaufen, ungültig, nicht mehr, ausverkauft, expiré, périmé, caducado, scaduto, in
    thousands, in hundreds, in millions, in dozens, in tausend, en milliers, all or nothing,
    incremental""")
TAX = Words("vat, tax, taxes, gst, mwst, ust, tva, iva, btw, moms")
# What a note such as "All prices are net, in EUR" may say and still be about every price.
PLAIN = Words("""all, our, are, is, in, the, quoted, shown, given, listed, stated, net, list, unit,
    note, please, and, excl, excluding, ex, exclusive, of, plus, alle, sind, netto, zzgl, verstehen,
    sich, les, tous, sont, en, ht, los, todos, i, tutti, zijn""")
FROM = Words("from, since, as of, effective, starting, ab, vom, seit, du, dès, desde, dal, vanaf")
UNTIL = Words("""until, till, to, through, thru, expir*, ends, bis, jusqu*, au, hasta, fino, até,
    tot, scadenz*, do""")

MONTHS = (
    "jan, janv, enero, ene, gen, januar, january, janvier, gennaio, janeiro, januari",
    "feb, fév, févr, fev, februar, february, février, febrero, febbraio, fevereiro, februari",
    "mar, mär, mrz, mrt, märz, march, mars, marzo, março, maart",
    "apr, avr, abr, april, avril, abril, aprile",
    "may, mai, mayo, mag, maggio, maio, mei, maj",
    "jun, juni, june, juin, junio, giu, giugno, junho",
    "jul, juli, july, juil, juillet, julio, lug, luglio, julho",
    "aug, ago, august, août, agosto, augustus",
    "sep, sept, set, september, septembre, septiembre, settembre, setembro",
    "oct, okt, ott, out, october, oktober, octobre, octubre, ottobre, outubro",
    "nov, november, novembre, noviembre, novembro",
    "dec, dez, déc, dic, december, dezember, décembre, diciembre, dicembre, dezembro",
)
