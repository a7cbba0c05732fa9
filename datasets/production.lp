\ A workshop's most profitable plan for chairs and tables over three months.
\
\ Each month it decides how many to make, to sell and to keep in stock, and how
\ many hours of overtime to buy. Demand peaks in the third month, beyond what the
\ workshop can make then, so it must weigh overtime against storage.
\ Money is in euros.

Maximize
 profit: 85 sell_chairs_1 + 85 sell_chairs_2 + 95 sell_chairs_3
       + 260 sell_tables_1 + 260 sell_tables_2 + 290 sell_tables_3
       - 30 make_chairs_1 - 30 make_chairs_2 - 30 make_chairs_3
       - 110 make_tables_1 - 110 make_tables_2 - 110 make_tables_3
       - 2 keep_chairs_1 - 2 keep_chairs_2 - 7 keep_tables_1 - 7 keep_tables_2
       - 28 overtime_1 - 28 overtime_2 - 28 overtime_3
       - 24000  \ wages and rent

Subject To
 \ What is made or was in stock is sold or kept.
 chairs_1: make_chairs_1                 - sell_chairs_1 - keep_chairs_1 = 0
 chairs_2: make_chairs_2 + keep_chairs_1 - sell_chairs_2 - keep_chairs_2 = 0
 chairs_3: make_chairs_3 + keep_chairs_2 - sell_chairs_3                 = 0
 tables_1: make_tables_1                 - sell_tables_1 - keep_tables_1 = 0
 tables_2: make_tables_2 + keep_tables_1 - sell_tables_2 - keep_tables_2 = 0
 tables_3: make_tables_3 + keep_tables_2 - sell_tables_3                 = 0

 \ Hours at the benches, and in the paint shop.
 joinery_1: 2 make_chairs_1 + 5 make_tables_1 - overtime_1 <= 480
 joinery_2: 2 make_chairs_2 + 5 make_tables_2 - overtime_2 <= 480
 joinery_3: 2 make_chairs_3 + 5 make_tables_3 - overtime_3 <= 480
 finishing_1: 0.5 make_chairs_1 + 2 make_tables_1 <= 180
 finishing_2: 0.5 make_chairs_2 + 2 make_tables_2 <= 180
 finishing_3: 0.5 make_chairs_3 + 2 make_tables_3 <= 180

 \ Square metres in the store.
 store_1: 0.4 keep_chairs_1 + 1.5 keep_tables_1 <= 60
 store_2: 0.4 keep_chairs_2 + 1.5 keep_tables_2 <= 60

Bounds
 \ Sales lie between the orders in hand and what the market will take.
 40 <= sell_chairs_1 <= 100
 40 <= sell_chairs_2 <= 120
 60 <= sell_chairs_3 <= 220
 10 <= sell_tables_1 <= 35
 10 <= sell_tables_2 <= 45
 20 <= sell_tables_3 <= 90
 overtime_1 <= 80
 overtime_2 <= 80
 overtime_3 <= 80
End
