"""The headers of each role, in price lists, bills and files of terms.

"Supplier" stands for vendor, distributor and seller too, "qty" for quantity, "number" for no.
and #, and "mfr" for manufacturer. A header after a "|" yields to one before it.
"""

from tierbid.pricelists.vocabulary.word_lists import Names, Words

# Words that add nothing to a header, as in "Supplier purchase price".
_FILLER = """supplier, purchase, purchasing, buy, quoted, offered, current, the, of, in, if, for,
    de, du, d, di, del, la, le, el, ht, line, agreed, fob, exw, cif, dap, ddp, fld, txt,
    fieldnames"""
FILLER = Words(_FILLER)

_MPN = """mpn, original symbol, mfr part number, mfr number, mfr part, mfr pn, mfr p/n, mfr part
    id, mfr item number, herstellernummer, herst number, herstellerteilenummer,
    herstellerartikelnummer, référence fabricant"""
_ITEM = f"""item, item number, item code, item id, part, part number, part code, part id, pn, p/n,
    ipn, internal part number, product template, product tmpl id, material number, matnr,
    materialnummer, sachnummer, teilenummer, internal reference, default code, {_MPN}
    | item name, part name, product, product code, product id, product number, article,
    article number, article code, material, material code, artikel, artikelnummer, art number,
    artikelnr, artikelcode, varenummer, produkt, produit, code article, code produit, référence
    article, ref produit, artículo, producto, código, referencia, articolo, codice, codice
    articolo, prodotto, produto, artigo, towar, indeks, tuote, zboží, ürün, товар, артикул,
    型号, 物料, 品番, 型番, 품번
    | product name, component, stock code, ingredient, commodity, goods, good, ware, vare, model,
    symbol
    | sku, ean, gtin, upc"""
_SELLER = """supplier, bidder, supplier name, lieferant, lieferantenname, anbieter, händler,
    fournisseur, nom fournisseur, vendeur, proveedor, fornitore, fornecedor, leverancier,
    leverantör, leverandør, dostawca, dodavatel, toimittaja, szállító, furnizor, tedarikçi,
    поставщик, 供应商, 供應商, 仕入先, 공급업체
    | partner, partner id, partner name, supplier id, supplier number, supplier code, supplier
    account, account selection, account relation, lifnr, kreditor, lieferantennummer, card name,
    card code, buy from supplier number, assign to number, sellers company name, preferred supplier,
    fk soc, wholesaler, contractor
    | company, company name, firm, firma, shop, store, merchant, dealer, provider | source, name"""
_DESCRIPTION = """description, desc, item description, product description, part description,
    material description, short text, short description, details, bezeichnung, beschreibung,
    artikelbezeichnung, kurztext, benennung, désignation, libellé, descripción, descrizione,
    descrição, omschrijving, beskrivning, benämning, beskrivelse, opis, nazwa, popis, název, kuvaus,
    наименование, описание, 名称, 描述, 品名, title, label"""
_UNIT = """unit, uom, u/m, um, unit of measure, uom code, unit of measure code, uom id, product
    uom, product uom id, order unit, order uom, oun, purchase unit, purchase uom, sales unit,
    selling unit, sell unit, unit of sale, unit of issue, sold by, sold as, sold per, sold in,
    einheit, mengeneinheit, me, bestelleinheit, bestellmengeneinheit, meins, kmein, pum, unité,
    unité de mesure, unité de vente, unidad, unidad de medida, udm, unità, unità di misura,
    unidade, eenheid, enhet, enhed, jednostka, jm, mj, yksikkö, birim, ед изм, единица, 单位, 単位,
    단위
    | base unit, base uom, base unit of measure, stock uom, measure"""
_CURRENCY = """currency, currency code, currency id, price currency, unit price currency, ccy,
    curr, cur, crcy, waers, konwa, transaction currency, währung, whg, devise, moneda, divisa,
    moeda, valuta, waluta, měna, valuutta, валюта, 币种, 货币, 通貨"""
_NOTE = """note, notes, remark, remarks, comment, comments, conditions, terms, price note, info,
    memo, bemerkung, bemerkungen, hinweis, anmerkung, kommentar, remarque, remarques, commentaire,
    observaciones, notas, observações, opmerking, opmerkingen, uwagi, примечание, 备注, 備考"""

_VALIDITY = {
    "valid_from": """valid from, valid since, validity start, validity start date, start date,
        starting date, date start, from date, effective, effective date, effective from, effective
        start date, begin date, price start date, contract start, datab, gültig ab, gültig von,
        startdatum, date début, date de début, début de validité, valable du, valable à partir du,
        válido desde, fecha de inicio, vigente desde, valido dal, data inizio, geldig vanaf, geldig
        van, ingangsdatum, giltig från, ważne od, ważna od, platnost od, действует с, 生效日期""",
    "valid_to": """valid to, valid until, valid till, valid upto, valid through, valid thru,
        validity, validity end, validity end date, validity date, end date, ending date, date
        end, to date, effective to, effective until, effective end date, expiry, expiry date,
        expires, expires on, expires at, expiration, expiration date, exp date, good until, good
        through, quote expiry, quote expires, quote expiration, quote valid until, price valid
        until, offer valid until, price end date, contract end, datbi, gültig bis, enddatum,
        ablaufdatum, date fin, date de fin, fin de validité, valable jusqu'au, validité, date
        d'expiration, válido hasta, fecha de fin, vigente hasta, vigencia, valido fino al,
        valido al, data fine, scadenza, válido até, validade, geldig tot, geldig t/m, einddatum,
        giltig till, ważne do, ważna do, platnost do, действует до, 有效期至, 失效日期, 有効期限""",
    "active": """active, is active, enabled, valid, is valid, approved, purchasable, orderable,
        buying, status, state, quote status, offer status, bid status, price status, approval
        status, aktiv, gültig, actif, statut, état, activo, estado, attivo, stato, ativo, actief""",
    "inactive": """inactive, is inactive, disabled, blocked, deleted, delete, archived, expired,
        discontinued, obsolete, on hold, deletion flag, deletion indicator, loekz, loevm, loevm
        ko, gesperrt, inaktiv, löschkennzeichen, bloqué, bloqueado""",
}
_TERMS = {
    "freight": """freight, freight cost, freight charge, freight charges, freight fee, freight
        per order, shipping, shipping cost, shipping costs, shipping fee, shipping charge,
        shipping charges, shipping price, shipping rate, shipping per order, flat shipping,
        shipping and handling, shipping handling, s h, p p, delivery cost, delivery costs,
        delivery fee, delivery charge, delivery charges, carriage, carriage charge, postage,
        transport cost, order fee, fracht, frachtkosten, versand, versandkosten, lieferkosten,
        porto, frais de port, frais de livraison, gastos de envío, envío, portes, flete, spese
        di spedizione, spese di trasporto, spedizione, frete, verzendkosten, vrachtkosten,
        frakt, fragt, koszt dostawy, koszt wysyłki, 运费, 送料 | standard shipping, delivery,
        transport, lieferung, livraison, port, dostawa, doprava, доставка""",
    "free_freight_from": ", ".join(
        f"free {freight} {above}"
        for freight in ("freight", "shipping", "delivery", "carriage", "postage")
        for above in (
            *("", "from", "over", "above", "at", "threshold", "min", "limit", "value over"),
            *("orders over", "on orders over", "min order", "order value"),
        )
    )
    + """, free from, free over, free above, carriage paid, carriage paid from, carriage paid
        over, carriage paid order value, prepaid freight min, versandkostenfrei ab, versandfrei
        ab, frachtfrei ab, portofrei ab, frei haus ab, frei ab, freigrenze, franco, franco de
        port, franco à partir de, franco vanaf, livraison gratuite à partir de, livraison
        gratuite dès, envío gratis desde, envío gratis a partir de, portes gratis desde,
        spedizione gratuita da, porto franco, frete grátis acima de, gratis verzending vanaf,
        fri frakt från, darmowa dostawa od""",
    "min_spend": """min spend, min order value, min order amount, min order total, min value,
        min purchase amount, min purchase value, min invoice, min invoice value, min basket,
        mov, mindestbestellwert, mindestauftragswert, mindestwert, mindestumsatz, montant min,
        montant min de commande, importe mínimo, importe mínimo de pedido, importo minimo, valor
        mínimo, valor mínimo do pedido, min orderbedrag, min bestelbedrag, min orderwaarde, minsta
        ordervärde, minimalna wartość zamówienia""",
    "discount_from": """discount from, discount applies from, discount threshold, discount over,
        discount above, discount from value, discount from order value, discount min spend,
        rebate from, rebate threshold, rabatt ab, rabatt ab bestellwert, remise à partir de,
        remise dès, seuil de remise, descuento desde, descuento a partir de, sconto da, korting
        vanaf, rabat od""",
    "discount_percent": """discount percent, discount rate, percent off, rebate percent, trade
        discount percent, volume discount percent, qty discount percent, order discount percent,
        rabatt percent, rabattsatz, rabattprozent, remise percent, taux de remise, descuento
        percent, sconto percent, desconto percent, korting percent, kortingspercentage""",
    "discount": """discount, trade discount, volume discount, qty discount, order discount, rebate,
        rabatt, nachlass, mengenrabatt, remise, réduction, rabais, descuento, dto, sconto, desconto,
        korting, rabat, upust, sleva, alennus, kedvezmény, iskonto, indirim, скидка, 割引""",
}

_LIST_PRICE = "list price, regular price, base price, catalog price, listenpreis, bruttopreis"
_PRICES = {
    "min_qty": """min qty, qty, break, breaks, break qty, qty break, price break, breakpoint,
        price break qty, tier qty, tier min, tier min qty, tier start, from qty, qty from, qty
        min, qty range, order qty, min units, threshold, qty threshold, scale qty, scale from,
        from scale, lower bound, lower limit, tier price qty, qty amount from, kstbm, menge,
        bestellmenge, ab menge, menge ab, menge von, von menge, ab stück, staffel, staffelmenge,
        staffel ab, quantité, qté, qté min, quantité min, à partir de, cantidad, cantidad desde,
        cantidad mínima, quantità, qtà, quantità minima, quantidade, qtd, aantal, vanaf aantal,
        antal, antall, ilość, ilość od, množství, määrä, miktar, количество, кол во, 数量, 수량
        | start qty, min discount qty, quantité mini, from, min, ab, von, desde, vanaf, od,
        range, scale, volume, units, pieces, pcs, anzahl, stückzahl""",
    "max_qty": """max qty, qty max, to qty, qty to, tier max, tier max qty, tier end, up to, up to
        qty, qty up to, max order, max order qty, scale to, to scale, to scale qty, upper bound,
        upper limit, qty amount to, bis menge, menge bis, bis stück, staffel bis, höchstmenge,
        quantité max, qté max, jusqu'à, cantidad hasta, cantidad máxima, fino a, tot aantal, ilość
        do | end qty, quantité maxi, to, max, bis, hasta, tot, until""",
    "unit_price": """unit price, price per unit, price each, price per ea, price per each, price
        per piece, price per pc, piece price, price per item, unit cost, cost per unit, cost
        each, unit rate, direct unit cost, stückpreis, einzelpreis, preis/stück, preis pro
        stück, preis je stück, preis/stk, prix unitaire, pu, precio unitario, precio por unidad,
        prezzo unitario, preço unitário, stukprijs, prijs per stuk, eenheidsprijs, styckpris,
        enhetspris, cena jednostkowa, jednotková cena, yksikköhinta, egységár, birim fiyat, цена
        за единицу, 单价, 單價, 単価, 단가
        | base unit price, price value, fixed price, per unit, price, item price, tier price,
        scale price, break price, price break price, bid price, quote price, cost price, trade
        price, wholesale price, price list rate, kbetr, preis, einkaufspreis, ek, ek preis,
        staffelpreis, prix, prix d'achat, precio, precio de compra, prezzo, preço, prijs,
        inkoopprijs, pris, cena, hinta, fiyat, цена, 价格, 価格
        | cost, rate, resale, each, quote, bid, costo, coût, tarif
        | """
    + _LIST_PRICE,
    "further_price": "",
    "net_price": """net price, net unit price, net cost, your price, your cost, contract price,
        negotiated price, discounted price, price after discount, final price, netpr, nettopreis,
        preis netto, ihr preis, prix net, prix unitaire net, prix remisé, precio neto, prezzo netto,
        preço líquido, nettoprijs, nettopris, cena netto | net, netto""",
    "pack_price": """pack price, case price, box price, carton price, package price, reel price,
        per pack, case cost, pack cost, packungspreis, kartonpreis, gebindepreis, preis pro vpe,
        preis/vpe""",
    "total": """total, total price, total cost, line total, extended price, ext price, extended
        cost, extended, extension, ext amount, extended amount, line amount, order price, lot price,
        ext, ext cost, subtotal, gesamtpreis, gesamt, summe, prix total, precio total, prezzo
        totale, totale, totaal""",
    "ladder": """ladder, price ladder, tier prices, tiered prices, tiered pricing, tier pricing,
        price tiers, tiers, price breaks, qty breaks, qty prices, qty pricing, volume pricing,
        volume prices, bulk pricing, bulk prices, prices, staffelpreise, preisstaffel, staffeln,
        prix dégressifs, tarifs dégressifs, paliers, staffelprijzen""",
    "capacity": """capacity, stock, in stock, available, available qty, qty available, stock
        qty, qty in stock, available stock, stock available, units available, units in stock,
        stock level, on hand, qty on hand, stock on hand, inventory, inventory level, inventory
        qty, max capacity, free stock, qty avail, qoh, bestand, lagerbestand, verfügbar,
        verfügbare menge, kapazität, disponible, en stock, quantité disponible, capacité,
        existencias, capacidad, cantidad disponible, giacenza, estoque, voorraad, lagersaldo,
        stan, stan magazynowy, skladem, varasto, stok, остаток, 库存, 庫存, 在庫, 재고
        | availability, avail, supply, max supply, cap, limit, lager, verfügbarkeit,
        disponibilité, disponibilidad, disponibilità, beschikbaar, dostępność, наличие, stock
        status""",
    "min_order": """min order, moq, min order qty, order min, min order size, min purchase, min
        purchase qty, min buy, min lot size, minbm, mindestmenge, mindestbestellmenge,
        mindestabnahme, mindestabnahmemenge, mindestbestellung, commande min, min de commande,
        quantité min de commande, pedido mínimo, ordine minimo, minimo d'ordine, min afname, min
        bestelhoeveelheid, minimalne zamówienie, 起订量, 最小起订量, 最小発注数""",
    "order_multiple": """order multiple, multiple, multiples, mult, order increment, increment, qty
        multiple, qty increment, qty increments, order qty multiple, order qty increment, qty step,
        order step, multiple qty, sales multiple, sold in multiples, rounding value, rounding qty,
        qty interval, bstrf, rundungswert, bestellvielfaches, vielfaches, bestellschritt,
        abnahmeintervall, multiple de commande, múltiplo, multiplo d'ordine, veelvoud, wielokrotność
        | spq, mpq, standard pack, std pack, lot size, packing unit, vpe, verpackungseinheit""",
    "min_multiple": "min mult, min/mult, min mult order qty, min/mult order qty, moq/mult, moq/spq",
    "pack_size": """pack size, pack qty, package qty, package size, packaging qty, case pack, case
        size, case qty, box qty, box size, carton qty, units per pack, units per case, units per
        box, units per carton, qty per pack, qty per case, qty per box, qty per carton, qty per
        package, pcs per pack, pcs per box, pcs per case, pcs per carton, pieces per pack, pieces
        per box, pieces per case, items per pack, items per case, qty per uom, qty per unit of
        measure, conversion factor, uom conversion factor, packungsgröße, packungsinhalt,
        gebindegröße, stück pro karton, stück pro packung, colisage, conditionnement, unidades por
        caja, pezzi per confezione, verpakkingseenheid | pack, inhalt, gebinde, ve""",
    "per": """per, price per, priced per, price basis, price unit, pricing unit, price uom,
        pricing uom, price qty, price per qty, per qty, price unit qty, price base qty, price
        for, price per code, price related qty, peinh, kpein, preiseinheit, pe, preis per, preis
        pro, preis je, preisbasis, preismenge, pro, je, unité de prix, prix par, prix pour,
        unidad de precio, precio por, prijs per, prijseenheid""",
    "unit": _UNIT,
    "currency": _CURRENCY,
    "discount_amount": "discount amount, discount per unit, unit discount, rabattbetrag",
    "multiplier": "multiplier, price multiplier, discount multiplier, price factor",
    "surcharge": """surcharge per unit, unit surcharge, shipping per unit, freight per unit,
        shipping cost per unit, freight cost per unit, shipping per item, unit freight, fee per
        unit, duty per unit, tariff per unit, zuschlag pro stück""",
    "fixed_cost": """fixed cost, fixed costs, fixed charge, fixed fee, setup, setup cost, setup fee,
        setup charge, tooling, tooling cost, tooling charge, tooling fee, nre, nre cost, nre charge,
        one time cost, one time fee, one time charge, one off cost, reeling fee, mold fee, mould
        fee, fixkosten, rüstkosten, einrichtungskosten, einmalkosten, werkzeugkosten, frais fixes,
        coût fixe, coste fijo, costo fijo, costo fisso, vaste kosten, instelkosten""",
    "pricing": """pricing, pricing type, pricing model, pricing method, pricing scheme, discount
        type, discount scheme, tier type, tier mode, tiers mode, scale type, break type, price break
        type, staffelart, rabattart, type de remise""",
    "offer": "offer, offer name, offer id, offer number, angebot, offre, oferta, offerta",
    "sku": """supplier sku, supplier part, supplier part number, supplier part id, supplier pn,
        supplier p/n, supplier item, supplier item number, supplier item code, supplier product
        code, supplier material number, supplier article number, supplier ref, supplier reference,
        supplierpartnr, spn, shop part number, order code, stock number, catalog number, catalogue
        number, cat number, digikey part number, digikey number, mouser part number, mouser number,
        lcsc part number, lcsc number, ref fourn, référence fournisseur, bestellnummer,
        lieferantenartikelnummer""",
    "packaging": """packaging, packaging type, packing, pack type, packaging option, warehouse,
        verpackung, verpackungsart, lieferform, emballage, embalaje, confezione, imballo, embalagem,
        verpakking, opakowanie, 包装""",
    "alike": """vat, vat rate, vat percent, tax, tax rate, tax percent, gst, mwst, ust, tva, tva tx,
        iva, btw, price includes vat, price includes tax, vat included, tax included, includes vat,
        includes tax, incl vat, incl tax, variant, variant code, product variant, customer, customer
        group, tier price customer group, price type, price level, tier price value type""",
    "description": _DESCRIPTION,
    "note": _NOTE,
}
PRICE_LIST = Names({"seller": _SELLER, "item": _ITEM} | _PRICES | _VALIDITY | _TERMS, FILLER)

_MORE_TERMS = {
    "min_spend": ", min amount, min order, order min, min purchase, min, commande min,"
    " pedido mínimo, ordine minimo, mindestbestellung",
    "discount_from": "| threshold, from, order value, order value from, spend, ab, ab bestellwert",
    "discount_percent": "| percent",
}
TERMS = Names(
    {"seller": _SELLER, "currency": _CURRENCY, "note": _NOTE}
    | {role: names + _MORE_TERMS.get(role, "") for role, names in _TERMS.items()},
    Words(f"{_FILLER}, flat"),
)

_VAGUE_NAMES = f"name, {_DESCRIPTION} | value, val, wert, valeur"
_TO_BUY = """order qty, qty to order, to order, qty to buy, to buy, buy qty, to purchase, qty to
    purchase, purchase qty, bestellmenge"""
_NEEDED = """demand, qty needed, number needed, number required, amount needed, qty required,
    required qty, total qty, build qty, extended qty, ext qty, requested qty, needed, required,
    need, bedarf, gesamtmenge, quantité totale, cantidad total"""
BILL = Names(
    {
        "item": f"{_ITEM}, {_PRICES['sku']} | {_VAGUE_NAMES}",
        "demand": f"""{_TO_BUY} | {_NEEDED}
            | qty, menge, anzahl, stückzahl, quantité, qté, cantidad, quantità, qtà, quantidade,
            qtd, aantal, antal, antall, ilość, množství, määrä, количество, кол во, 個数, 数量,
            수량, product qty, component qty, bom qty, item qty
            | units, count, amount, pieces, pcs, stück, stk, qty 1""",
        "per_board": """qty per pcb, qty per board, qty per unit, qty per assembly, qty per, qty per
            kit, qty per assy, qty per set, qty per device, qty per module, qty 1 board, qty one
            board, per board, per pcb, unit qty, menge pro stück, menge pro platine, 用量""",
        "references": """references, reference s, refs, designator, designators, reference
            designator, reference designators, ref des, refdes, part reference, bezeichner, repère,
            repères, 位号 | reference, ref, parts""",
        "fitted": """fitted, fit, populate, populated, mount, mounted, place, placed, install,
            installed, stuff, assemble, in bom, include, include in bom, bestückt, bestücken,
            bestückung, monté, câblé, montado, montato""",
        "not_fitted": """dnp, dnf, dni, dnm, do not populate, do not place, do not fit, do not
            install, do not mount, do not buy, not fitted, not populated, no fit, no pop, no stuff,
            exclude, excluded, exclude from bom, nicht bestückt, nicht bestücken, non monté""",
        "level": "level, bom level, lvl, indent, stufe, ebene, niveau, nivel",
        "unit": _UNIT,
        "note": _NOTE,
    },
    FILLER,
)

ROLES = sorted({*PRICE_LIST.roles, *BILL.roles} - {"alike"})

MPN, DESCRIPTION, TO_BUY, NEEDED = map(Words, (_MPN, _DESCRIPTION, _TO_BUY, _NEEDED))
VAGUE_NAMES = Words(_VAGUE_NAMES.replace("|", ","))
LIST_PRICE = Words(_LIST_PRICE)
TIER_PRICE = Words("tier price, scale price, break price, price break price, staffelpreis")

# In brackets beside a known name, these change nothing.
PLAIN_REMARKS = Words("""net, netto, gross, brutto, list, standard, regular, quoted, contract,
    agreed, current, new, now, today, as of, as at, approx, est, estimated, total, min, from, qty,
    number, required, optional, if any, flat, flat rate, flat fee, fixed, once, one time, one off,
    pauschal, per order, per shipment, per delivery, per invoice, pro bestellung, par commande,
    order, order value, goods, value, amount, subtotal, warehouse, local, available, delivered, ex
    works, per consignment, our, your, live, actual, all orders""")
# Nor do these beside freight.
CARRIERS = Words("""ups, usps, dhl, fedex, dpd, gls, tnt, royal mail, courier, ground, air, economy,
    express, domestic, tracked""")
# Beside stock, these say where it lies. So does a name, unless it says that the stock is not free.
STORES = Words("warehouse, store, depot, branch, plant, lager*")
NOT_FREE = Words("reserv*, allocated, committed, blocked, transit, factory, next, planned, sold")

# An unknown header with one of these words is about something else than money or quantities.
DESCRIBES = Words("""lead*, time, days, day, weeks, week, eta, delay, zeit*, tage, dauer*, délai,
    plazo, termin*, levertijd, weight*, gewicht*, poids, peso, mass, length, width, height, volume,
    dimension*, size, colour, color, toleran*, tol, voltage, power, temp*, rating*, score, rank,
    quality, reliab*, defect*, share, otd, purity, efficiency, accuracy, url, link, datasheet,
    image, email, phone, fax, address, city, country, zip, contact, category, class, family, brand,
    mfr, hersteller*, rohs, reach, lifecycle, part status, product status, eccn, unspsc, commodity,
    barcode, footprint, payment*, zahlung*, paiement, method, carrier, created, updated, modified,
    warranty, shelf, incoterm*, sequence, index, id, row, pos, position, factory, on order,
    incoming, sold, site, reorder, safety, preferred, winner, awarded, postcode, postal, resistance,
    capacitance, inductance, frequency, watt*, pitch, diameter, thickness, gauge, awg, stars,
    thread, nummer*""")
# So is one that ends in one of these.
IDENTIFIES = Words("number, account, ref, since")
# In a bill, so is one with these.
DESCRIBES_A_PART = Words("""pin, pins, pads, positions, poles, rotation, rot, angle, x, y, layer,
    side, rev, revision, version, bin, location, sheet, page, find, seq, line, item, code, group,
    priority, operation, step, year, date, msl, current, package, case, supplier, vendor,
    distributor, stock, backorder, popularity, drawer, rack, tray, slot, feeder, station, channels,
    ways, cavities, min, max""")
# Money under one of these words is there to be compared with.
COMPARED = Words("""last, previous, old, target, budget*, average, avg, lowest, best, highest,
    difference, variance, saving*, margin, markup, msrp, rrp, uvp, retail, market, compare, winner,
    awarded, credit limit""")
# So is money under one of these, if it has beside it only the next, or words for prices and tax.
SUMS = Words("estimate*, total, extended, ext, subtotal, amount, value")
BESIDE_SUMS = Words("""at, to, vs, list, paid, year, sales, unit, line, order, item, qty, net,
    gross, stock, inventory, supplier, purchase, incl, excl, inc, ex, with, after, before, in, of,
    per, percent, code""")
_FREIGHT = """ship*, freight*, fracht*, versand*, carriage, postage, porto, de port, envío, flete,
    frete, spedizion*, verzend*, frakt*"""
FREIGHT = Words(f"{_FREIGHT}, delivery, transport")
_DISCOUNTS = """discount*, disc, rebate*, rabat*, remise*, descuent*, scont*, descont*, korting*,
    nachlass*, sleva, alennus*, скидк*, 折扣*, 割引*, 할인*, promo*, coupon*, off, allowance*"""
DISCOUNTS = Words(_DISCOUNTS)
# These outweigh the words that describe or compare, unless the header is about time.
CHARGES = Words(f"""{_DISCOUNTS}, surcharg*, zuschl*, aufschl*, aufpreis*, supplément*, recargo*,
    maggiorazion*, toeslag*, tillägg*, dopłat*, fee, fees, gebühr*, charge, charges, frais, kosten*,
    gastos, spese, handling, duty, duties, tariff, tariffs, customs, zoll, deposit, pfand*, levy,
    adder, uplift, upcharge, premium, setup, set up, tooling, nre, min order*, minimum order*, min
    spend, minimum spend, mindest*, moq, mov""")
CUSTOMS_CODES = Words("hts, hs, taric, tariff code, tariff number, tariff no, zolltarif*")
# A column with such a name may say what a charge is counted by.
BASIS = Words("""basis, base, unit, uom, per, calculation, charged, berechnung, applies, applies to,
    discount on""")
SIZES_OF_PACKS = Words("pack size, lot size, batch size, reel size, case size")
_TIME = "lead*, time, days, weeks, zeit*, tage, wochen, délai, jours, días, giorni"
ABOUT_TIME, DURATIONS = Words(_TIME), Words(f"{_TIME}, day, week, wk, wks, month, months, hours")
# An unknown header with one of these, over numbers, may change the order.
RISKY = Words(f"""{_FREIGHT}, tax, cost, costs, extra, min, minim*, max, maxim*, multipl*,
    increment*, step, factor, faktor*, conversion, ratio, basis, per, numerator, denominator, break,
    tier*, scale, staffel*, limit, quota, allocation, capacit*, stock, avail*, bestand*, qty,
    inventor*, lager*, on hand, quantit*, menge*, uom, unit, units, einheit*""")
VALIDITY = Words("""valid*, gültig*, valab*, válid*, geldig*, giltig*, gyldig*, ważn*, platn*,
    vigen*, voimassa*, expir*, effective*, ablauf*, scadenz*, verval*, until, till, thru, through,
    ends, end, start, starts, deadline, срок*, 有效*, 有効*""")
PRICE = Words("""price*, preis*, prix, precio*, prezz*, preço*, prijs*, pris, priser, cena, ceny,
    цен*, 价*, 価*, cost, costs, rate, rates""")
# A price with one of these words is not one at which the buyer can order.
NOT_ON_OFFER = Words("""last, previous, old, prior, target, budget*, estimate*, average, avg,
    lowest, best, standard, std, difference, variance, change, date, list, id, code, group,
    exchange""")
# In a bill: more or less than the stated quantity is to be bought.
ADJUSTS_DEMAND = Words("""scrap*, attrition, overage, spare*, extra, waste*, wastage, loss, yield,
    ausschuss*, schwund*, rebut, merma, alternate, alternative, substitute, optional, consigned,
    customer supplied, free issue, owned, already have, setup, fixed qty, fixed quantity, fixe
    menge, boards, pcbs, multiplier""")
HOW_MANY = Words("qty, quantit*, menge*, anzahl, cantidad, units, pcs, buy, need*, requir*")
GROUPS = Words("section, group, category, gruppe")
# Over yes and no, these may say which lines are bought.
WHETHER_BOUGHT = Words("buy, order, purchase, procure, needed, fit, fitted, popul*")
# A quantity with one of these beside it is for a whole batch.
BATCH = Words("batch, build, board, boards, pcb, pcbs, kit, kits, assemblies, platinen")
# Each of these has references of its own.
BOARD = Words("board, board name, pcb, pcb name, pcba, assembly, subassembly, module, platine")
# In a bill, marks stand in a column with such a name.
STATUS = Words("""status, state, structure, procurement, variant*, config*, assembly, option*, fit*,
    mount*, popul*, bestück*""")
# A sheet with such a name is a version or a part of a list, not a seller.
NOT_A_SELLER = Words("""sheet, tabelle, feuil, feuille, hoja, foglio, blad, table, page, list,
    price, prices, pricelist, preise, data, old, new, current, previous, copy, draft, final,
    archive, backup, alt, neu, rev, v, q, summary, retail, wholesale, eur, usd, gbp""")
