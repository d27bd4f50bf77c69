// So many values are alive at so many calls that the function keeps them all in its frame.
name : Int -> String = \n. if n < 0 then name (n + 1) ++ name (n + 2) else "v" ++ show n;

names : Int -> List String = \k. do {
  let v0 = name (k + 0); let v1 = name (k + 1); let v2 = name (k + 2); let v3 = name (k + 3);
  let v4 = name (k + 4); let v5 = name (k + 5); let v6 = name (k + 6); let v7 = name (k + 7);
  let v8 = name (k + 8); let v9 = name (k + 9); let v10 = name (k + 10); let v11 = name (k + 11);
  let v12 = name (k + 12); let v13 = name (k + 13); let v14 = name (k + 14); let v15 = name (k + 15);
  let v16 = name (k + 16); let v17 = name (k + 17); let v18 = name (k + 18); let v19 = name (k + 19);
  let v20 = name (k + 20); let v21 = name (k + 21); let v22 = name (k + 22); let v23 = name (k + 23);
  let v24 = name (k + 24); let v25 = name (k + 25); let v26 = name (k + 26); let v27 = name (k + 27);
  let v28 = name (k + 28); let v29 = name (k + 29); let v30 = name (k + 30); let v31 = name (k + 31);
  let v32 = name (k + 32); let v33 = name (k + 33); let v34 = name (k + 34); let v35 = name (k + 35);
  let v36 = name (k + 36); let v37 = name (k + 37); let v38 = name (k + 38); let v39 = name (k + 39);
  let v40 = name (k + 40); let v41 = name (k + 41); let v42 = name (k + 42); let v43 = name (k + 43);
  let v44 = name (k + 44); let v45 = name (k + 45); let v46 = name (k + 46); let v47 = name (k + 47);
  let v48 = name (k + 48); let v49 = name (k + 49); let v50 = name (k + 50); let v51 = name (k + 51);
  let v52 = name (k + 52); let v53 = name (k + 53); let v54 = name (k + 54); let v55 = name (k + 55);
  let v56 = name (k + 56); let v57 = name (k + 57); let v58 = name (k + 58); let v59 = name (k + 59);
  let v60 = name (k + 60); let v61 = name (k + 61); let v62 = name (k + 62); let v63 = name (k + 63);
  let v64 = name (k + 64); let v65 = name (k + 65); let v66 = name (k + 66); let v67 = name (k + 67);
  let v68 = name (k + 68); let v69 = name (k + 69); let v70 = name (k + 70); let v71 = name (k + 71);
  let v72 = name (k + 72); let v73 = name (k + 73); let v74 = name (k + 74); let v75 = name (k + 75);
  let v76 = name (k + 76); let v77 = name (k + 77); let v78 = name (k + 78); let v79 = name (k + 79);
  let v80 = name (k + 80); let v81 = name (k + 81); let v82 = name (k + 82); let v83 = name (k + 83);
  let v84 = name (k + 84); let v85 = name (k + 85); let v86 = name (k + 86); let v87 = name (k + 87);
  let v88 = name (k + 88); let v89 = name (k + 89); let v90 = name (k + 90); let v91 = name (k + 91);
  let v92 = name (k + 92); let v93 = name (k + 93); let v94 = name (k + 94); let v95 = name (k + 95);
  let v96 = name (k + 96); let v97 = name (k + 97); let v98 = name (k + 98); let v99 = name (k + 99);
  let v100 = name (k + 100); let v101 = name (k + 101); let v102 = name (k + 102); let v103 = name (k + 103);
  let v104 = name (k + 104); let v105 = name (k + 105); let v106 = name (k + 106); let v107 = name (k + 107);
  let v108 = name (k + 108); let v109 = name (k + 109); let v110 = name (k + 110); let v111 = name (k + 111);
  let v112 = name (k + 112); let v113 = name (k + 113); let v114 = name (k + 114); let v115 = name (k + 115);
  let v116 = name (k + 116); let v117 = name (k + 117); let v118 = name (k + 118); let v119 = name (k + 119);
  let v120 = name (k + 120); let v121 = name (k + 121); let v122 = name (k + 122); let v123 = name (k + 123);
  let v124 = name (k + 124); let v125 = name (k + 125); let v126 = name (k + 126); let v127 = name (k + 127);
  let v128 = name (k + 128); let v129 = name (k + 129); let v130 = name (k + 130); let v131 = name (k + 131);
  let v132 = name (k + 132); let v133 = name (k + 133); let v134 = name (k + 134); let v135 = name (k + 135);
  let v136 = name (k + 136); let v137 = name (k + 137); let v138 = name (k + 138); let v139 = name (k + 139);
  let v140 = name (k + 140); let v141 = name (k + 141); let v142 = name (k + 142); let v143 = name (k + 143);
  let v144 = name (k + 144); let v145 = name (k + 145); let v146 = name (k + 146); let v147 = name (k + 147);
  let v148 = name (k + 148); let v149 = name (k + 149); let v150 = name (k + 150); let v151 = name (k + 151);
  let v152 = name (k + 152); let v153 = name (k + 153); let v154 = name (k + 154); let v155 = name (k + 155);
  let v156 = name (k + 156); let v157 = name (k + 157); let v158 = name (k + 158); let v159 = name (k + 159);
  let v160 = name (k + 160); let v161 = name (k + 161); let v162 = name (k + 162); let v163 = name (k + 163);
  let v164 = name (k + 164); let v165 = name (k + 165); let v166 = name (k + 166); let v167 = name (k + 167);
  let v168 = name (k + 168); let v169 = name (k + 169); let v170 = name (k + 170); let v171 = name (k + 171);
  let v172 = name (k + 172); let v173 = name (k + 173); let v174 = name (k + 174); let v175 = name (k + 175);
  let v176 = name (k + 176); let v177 = name (k + 177); let v178 = name (k + 178); let v179 = name (k + 179);
  let v180 = name (k + 180); let v181 = name (k + 181); let v182 = name (k + 182); let v183 = name (k + 183);
  let v184 = name (k + 184); let v185 = name (k + 185); let v186 = name (k + 186); let v187 = name (k + 187);
  let v188 = name (k + 188); let v189 = name (k + 189); let v190 = name (k + 190); let v191 = name (k + 191);
  let v192 = name (k + 192); let v193 = name (k + 193); let v194 = name (k + 194); let v195 = name (k + 195);
  let v196 = name (k + 196); let v197 = name (k + 197); let v198 = name (k + 198); let v199 = name (k + 199);
  let v200 = name (k + 200); let v201 = name (k + 201); let v202 = name (k + 202); let v203 = name (k + 203);
  let v204 = name (k + 204); let v205 = name (k + 205); let v206 = name (k + 206); let v207 = name (k + 207);
  let v208 = name (k + 208); let v209 = name (k + 209); let v210 = name (k + 210); let v211 = name (k + 211);
  let v212 = name (k + 212); let v213 = name (k + 213); let v214 = name (k + 214); let v215 = name (k + 215);
  let v216 = name (k + 216); let v217 = name (k + 217); let v218 = name (k + 218); let v219 = name (k + 219);
  let v220 = name (k + 220); let v221 = name (k + 221); let v222 = name (k + 222); let v223 = name (k + 223);
  let v224 = name (k + 224); let v225 = name (k + 225); let v226 = name (k + 226); let v227 = name (k + 227);
  let v228 = name (k + 228); let v229 = name (k + 229); let v230 = name (k + 230); let v231 = name (k + 231);
  let v232 = name (k + 232); let v233 = name (k + 233); let v234 = name (k + 234); let v235 = name (k + 235);
  let v236 = name (k + 236); let v237 = name (k + 237); let v238 = name (k + 238); let v239 = name (k + 239);
  [
    v0, v1, v2, v3, v4, v5, v6, v7, v8, v9, v10, v11, v12, v13, v14, v15,
    v16, v17, v18, v19, v20, v21, v22, v23, v24, v25, v26, v27, v28, v29, v30, v31,
    v32, v33, v34, v35, v36, v37, v38, v39, v40, v41, v42, v43, v44, v45, v46, v47,
    v48, v49, v50, v51, v52, v53, v54, v55, v56, v57, v58, v59, v60, v61, v62, v63,
    v64, v65, v66, v67, v68, v69, v70, v71, v72, v73, v74, v75, v76, v77, v78, v79,
    v80, v81, v82, v83, v84, v85, v86, v87, v88, v89, v90, v91, v92, v93, v94, v95,
    v96, v97, v98, v99, v100, v101, v102, v103, v104, v105, v106, v107, v108, v109, v110, v111,
    v112, v113, v114, v115, v116, v117, v118, v119, v120, v121, v122, v123, v124, v125, v126, v127,
    v128, v129, v130, v131, v132, v133, v134, v135, v136, v137, v138, v139, v140, v141, v142, v143,
    v144, v145, v146, v147, v148, v149, v150, v151, v152, v153, v154, v155, v156, v157, v158, v159,
    v160, v161, v162, v163, v164, v165, v166, v167, v168, v169, v170, v171, v172, v173, v174, v175,
    v176, v177, v178, v179, v180, v181, v182, v183, v184, v185, v186, v187, v188, v189, v190, v191,
    v192, v193, v194, v195, v196, v197, v198, v199, v200, v201, v202, v203, v204, v205, v206, v207,
    v208, v209, v210, v211, v212, v213, v214, v215, v216, v217, v218, v219, v220, v221, v222, v223,
    v224, v225, v226, v227, v228, v229, v230, v231, v232, v233, v234, v235, v236, v237, v238, v239
  ]
};

main = List.map (\k. names k == List.map name (List.range k (k + 240))) [0, 1000]
