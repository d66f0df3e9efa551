1
5 er ruft den arzt an # 1 2 3 4 2
4 he calls the doctor # 1 2 3 4
1
8 sie hat die schuhe nicht mehr angezogen . # 1 2 6 7 3 8 4 9
9 she did not put on the shoes anymore . # 1 0 5 7 7 3 4 5 8
1
7 heute sollte er die eltern abholen . # 7 2 1 5 5 0 8
8 he should pick the parents up today . # 3 2 6 4 5 6 0 7
1
1 ja # 0
1 indeed # 0
