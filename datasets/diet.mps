* The cheapest day's food that meets an adult's needs.
*
* A column is a food, in units of 100 g (grains and lentils dry), with its price
* in euros. The figures are typical round values, not dietary advice.
*
*   ENERGY    2200 to 2500 kcal       CALCIUM   at least 1000 mg
*   PROTEIN   at least 65 g           IRON      at least 14 mg
*   FAT       55 to 85 g              VITAMINC  at least 90 mg
*   FIBRE     at least 30 g           SODIUM    at most 2000 mg
*
* The bounds are the most that one would care to eat of each food.
NAME          DIET
ROWS
 N  COST
 G  ENERGY
 G  PROTEIN
 G  FAT
 G  FIBRE
 G  CALCIUM
 G  IRON
 G  VITAMINC
 L  SODIUM
COLUMNS
    OATS      COST              0.22   ENERGY             380
    OATS      PROTEIN             13   FAT                  7
    OATS      FIBRE               10   CALCIUM             52
    OATS      IRON               4.3   SODIUM               6
    BREAD     COST              0.35   ENERGY             250
    BREAD     PROTEIN             12   FAT                3.5
    BREAD     FIBRE                6   CALCIUM            160
    BREAD     IRON               2.5   SODIUM             450
    RICE      COST               0.2   ENERGY             360
    RICE      PROTEIN              7   FAT                0.6
    RICE      FIBRE              1.3   CALCIUM             10
    RICE      IRON               0.8   SODIUM               5
    LENTILS   COST              0.38   ENERGY             350
    LENTILS   PROTEIN             25   FAT                  1
    LENTILS   FIBRE               11   CALCIUM             35
    LENTILS   IRON               6.5   VITAMINC             4
    LENTILS   SODIUM               6
    MILK      COST              0.11   ENERGY              61
    MILK      PROTEIN            3.2   FAT                3.3
    MILK      CALCIUM            115   SODIUM              43
    EGGS      COST              0.55   ENERGY             143
    EGGS      PROTEIN           12.6   FAT                9.5
    EGGS      CALCIUM             56   IRON               1.8
    EGGS      SODIUM             142
    CHICKEN   COST              0.95   ENERGY             120
    CHICKEN   PROTEIN           22.5   FAT                2.6
    CHICKEN   CALCIUM              5   IRON               0.4
    CHICKEN   SODIUM              45
    POTATOES  COST              0.14   ENERGY              77
    POTATOES  PROTEIN              2   FAT                0.1
    POTATOES  FIBRE              2.1   CALCIUM             12
    POTATOES  IRON               0.8   VITAMINC            20
    POTATOES  SODIUM               6
    CABBAGE   COST              0.18   ENERGY              25
    CABBAGE   PROTEIN            1.3   FAT                0.1
    CABBAGE   FIBRE              2.5   CALCIUM             40
    CABBAGE   IRON               0.5   VITAMINC            37
    CABBAGE   SODIUM              18
    ORANGES   COST              0.27   ENERGY              47
    ORANGES   PROTEIN            0.9   FAT                0.1
    ORANGES   FIBRE              2.4   CALCIUM             40
    ORANGES   IRON               0.1   VITAMINC            53
    OIL       COST              0.45   ENERGY             884
    OIL       FAT                100
RHS
    NEEDS     ENERGY            2200   PROTEIN             65
    NEEDS     FAT                 55   FIBRE               30
    NEEDS     CALCIUM           1000   IRON                14
    NEEDS     VITAMINC            90   SODIUM            2000
RANGES
    LEEWAY    ENERGY             300   FAT                 30
BOUNDS
 UP APPETITE  OATS               1.5
 UP APPETITE  BREAD                3
 UP APPETITE  RICE                 2
 UP APPETITE  LENTILS            1.2
 UP APPETITE  MILK                 6
 UP APPETITE  EGGS               1.5
 UP APPETITE  CHICKEN            2.5
 UP APPETITE  POTATOES             5
 UP APPETITE  CABBAGE              3
 UP APPETITE  ORANGES              3
 UP APPETITE  OIL                0.4
ENDATA
