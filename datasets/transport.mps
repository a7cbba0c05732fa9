* The cheapest way to truck a week's containers from three ports to six cities.
*
* A column is the number of containers on one route. A trip costs 90 euros plus
* 1.50 a kilometre. No port can send more than arrives there, and every city gets
* what it ordered. The file is in free format, which allows long names.
NAME transport
ROWS
 N  cost
 L  supply_Rotterdam
 L  supply_Hamburg
 L  supply_Genoa
 E  demand_Paris
 E  demand_Berlin
 E  demand_Munich
 E  demand_Vienna
 E  demand_Zurich
 E  demand_Prague
COLUMNS
    Rotterdam_Paris   cost               750
    Rotterdam_Paris   supply_Rotterdam     1   demand_Paris    1
    Rotterdam_Berlin  cost              1125
    Rotterdam_Berlin  supply_Rotterdam     1   demand_Berlin   1
    Rotterdam_Munich  cost              1335
    Rotterdam_Munich  supply_Rotterdam     1   demand_Munich   1
    Rotterdam_Vienna  cost              1830
    Rotterdam_Vienna  supply_Rotterdam     1   demand_Vienna   1
    Rotterdam_Zurich  cost              1275
    Rotterdam_Zurich  supply_Rotterdam     1   demand_Zurich   1
    Rotterdam_Prague  cost              1455
    Rotterdam_Prague  supply_Rotterdam     1   demand_Prague   1
    Hamburg_Paris     cost              1440
    Hamburg_Paris     supply_Hamburg       1   demand_Paris    1
    Hamburg_Berlin    cost               525
    Hamburg_Berlin    supply_Hamburg       1   demand_Berlin   1
    Hamburg_Munich    cost              1260
    Hamburg_Munich    supply_Hamburg       1   demand_Munich   1
    Hamburg_Vienna    cost              1560
    Hamburg_Vienna    supply_Hamburg       1   demand_Vienna   1
    Hamburg_Zurich    cost              1395
    Hamburg_Zurich    supply_Hamburg       1   demand_Zurich   1
    Hamburg_Prague    cost              1050
    Hamburg_Prague    supply_Hamburg       1   demand_Prague   1
    Genoa_Paris       cost              1455
    Genoa_Paris       supply_Genoa         1   demand_Paris    1
    Genoa_Berlin      cost              1860
    Genoa_Berlin      supply_Genoa         1   demand_Berlin   1
    Genoa_Munich      cost              1035
    Genoa_Munich      supply_Genoa         1   demand_Munich   1
    Genoa_Vienna      cost              1545
    Genoa_Vienna      supply_Genoa         1   demand_Vienna   1
    Genoa_Zurich      cost               720
    Genoa_Zurich      supply_Genoa         1   demand_Zurich   1
    Genoa_Prague      cost              1605
    Genoa_Prague      supply_Genoa         1   demand_Prague   1
RHS
    week  supply_Rotterdam  520
    week  supply_Hamburg    380
    week  supply_Genoa      300
    week  demand_Paris      310
    week  demand_Berlin     240
    week  demand_Munich     190
    week  demand_Vienna     150
    week  demand_Zurich     110
    week  demand_Prague     130
ENDATA
