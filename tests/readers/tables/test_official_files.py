"""Made-up rows in the layouts of SERNAPESCA's, Argentina's and IFOP's CSV files."""

from datetime import datetime

import pytest
from made_up import notes, saved, values
from pytest import approx

SERNAPESCA = """\
id;año;aguas;region;cd_puerto;puerto_desembarque;mes;cd_especie;especie;toneladas;tipo_agente
1;2031;NAC;Bio-bío;1;Lota;1;276;Sardina Comun;10;Artesanal
2;2031;Nac;Bio-bío;1;Lota;1;276;Sardina Comun;10;Artesanal
3;2031;AI;Tarapacá;2;Iquique;2;234;Jurel;5;Fabrica
4;2031;NAC;Los Lagos;3;Castro;2;900;Pez, inventado;70;Acuicultura
"""
ARGENTINA = """\
fecha,flota,puerto,provincia,provincia_id,latitud,longitud,categoria,especie,especie_agrupada,captura
2031-02,Costeros,Rawson,Chubut,26,-43.3,-65.1,Peces,Anchoíta,Anchoíta,1500
"""
LOGBOOK = """\
COD_BARCO,FECHA_HORA_RECALADA,FECHA_HORA_ZARPE,LATITUD,LONGITUD,COD_ESPECIE,PESO,PESO_ton,REGION
700001,02-03-2031 6:30,01-03-2031 16:30,413000,731536,93,2500,2.5,10
700002,13-03-2031 7:00,12-03-2031 18:00,417500,730000,5,100,0.1,10
"""


def test_sernapescas_repeated_rows_add_up_and_aquaculture_is_marked(folder):
    content = SERNAPESCA.replace("\n", "\r\n").encode("latin-1")
    assert "sernapesca_landings" in folder.run("ingest", saved(folder, "a.csv", content))
    sql = "SELECT species_code, region, waters, fleet, sum(tonnes) FROM landings GROUP BY ALL ORDER BY 1"
    assert folder.query(sql).rows() == [
        (234, "Tarapacá", "international", "Fábrica", 5),
        (276, "Biobío", "national", "Artesanal", 20),
        (900, "Los Lagos", "national", "Acuicultura", 70),
    ]


def test_argentinas_catch_is_in_kilograms():
    found = values(ARGENTINA.encode("latin-1"), "country year month region species tonnes")
    assert found == [("AR", 2031, 2, "Chubut", "Anchoíta", 1.5)]


def test_the_logbook_has_day_first_dates_and_its_own_species_codes():
    assert values(LOGBOOK, "vessel_code landed_at species catch_kg") == [
        ("700001", datetime(2031, 3, 2, 6, 30), "Sardina austral", 2500),
        ("700002", datetime(2031, 3, 13, 7), "Especie IFOP 5", 100),
    ]


def test_logbook_positions_are_degrees_minutes_and_seconds():
    valid, invalid = values(LOGBOOK, "latitude longitude")
    assert valid == approx((-41.5, -73.26))
    assert invalid == (None, -73)
    assert "from line 3, are not valid DDMMSS" in notes(LOGBOOK)


@pytest.mark.parametrize("code", ["700001.0", "700.001", "700 001"])
def test_a_vessels_code_survives_a_number_format(code):
    assert values(LOGBOOK.replace("700001", code), "vessel_code")[0] == ("700001",)


def test_a_ports_code_survives_a_thousands_mark():
    content = "cod_barco;puerto_zarpe;fecha_hora_recalada;especie;peso\n1;6.040;13-03-2031 7:00;Jurel;5\n"
    assert values(content, "departure_port_code") == [("6040",)]


def test_a_vessel_may_be_named_like_a_total():
    content = "cod_barco,nombre_barco,fecha_hora_recalada,especie,peso\n1,SUMA II,13-03-2031 7:00,Jurel,5\n"
    assert values(content, "vessel_name catch_kg") == [("SUMA II", 5)]
