1
5 er ruft den arzt an # 1 2 3 4 2
4 he calls the doctor # 1 2 3 4
1
4 sie hat nicht geschlafen # 1 0 3 4
4 she did not sleep # 1 3 3 4
