(* The words of a statement. Each file has only those that it uses, one to a paragraph here. *)

Fixpoint upward (k : Z) n := match n with O => [] | S m => k :: upward (k + 1) m end.

Definition upto n := upward 1 (Z.to_nat n). (* the list 1, ..., n *)

Definition row i (s : list (list Z)) := map (fun column => nth i column 0%Z) s. (* from i = 0 *)

Definition sum := fold_right Qplus 0.

Definition prod := fold_right Qmult 1.

Definition min l := fold_right Qmin (hd 0 l) (tl l).

Definition max l := fold_right Qmax (hd 0 l) (tl l).

Fixpoint pairs x := match x with a :: r => map (fun b => Qabs (a - b)) r ++ pairs r | [] => [] end.

Definition steps x := map (fun '(a, b) => Qabs (a - b)) (combine x (tl x)).

Definition kth_least k l := min (filter (fun a => k <=? length (filter (fun b => Qle_bool b a) l))%nat l).

Definition floor a := inject_Z (Qfloor a).

Definition ceil a := inject_Z (Qceiling a).

Definition quotient a b := floor (a / b).

Definition remainder a b := a - b * floor (a / b).

Definition power a b := a ^ Qfloor b.

Definition nonzero a := negb (Qeq_bool a 0).

Definition has_power a b := Qeq_bool b (floor b) && (nonzero a || Qle_bool 0 b).

Definition in_units g a b := g (Qnum a * QDen b)%Z (Qnum b * QDen a)%Z # Qden a * Qden b.

Definition gcd l := fold_right (in_units Z.gcd) (hd 0 l) (tl l).

Definition lcm l := fold_right (in_units Z.lcm) (hd 0 l) (tl l).

Definition is_whole a := Qeq_bool a (floor a).

Definition xor l := inject_Z (fold_right Z.lxor 0%Z (map Qfloor l)).

Definition factorial a := prod (map inject_Z (upto (Qfloor a))).

Definition binomial a b :=
  if Qle_bool 0 b then Qred (prod (map (fun j => (a + 1) / inject_Z j - 1) (upto (Qfloor b)))) else 0.

Definition isprime a := let n := Qfloor a in
  if is_whole a && (1 <? n)%Z && forallb (fun k => 0 <? n mod (k + 1))%Z (upto (Z.sqrt n - 1)) then 1 else 0.

Definition is_equal a b := if Qeq_bool a b then 1 else 0.

Definition is_unequal a b := if Qeq_bool a b then 0 else 1.

Definition is_at_most a b := if Qle_bool a b then 1 else 0.

Definition is_greater a b := if Qle_bool a b then 0 else 1.

Definition is_at_least a b := if Qle_bool b a then 1 else 0.

Definition is_less a b := if Qle_bool b a then 0 else 1.

Definition has i v (column : list Z) := (nth (i - 1) column 0 =? v)%Z. (* from i = 1 *)

Definition fixes i n v column := eqb (has 1 n column) (has i v column). (* σ_i(n) = v *)

Definition forbids i n v column := negb (has 1 n column && has i v column). (* σ_i(n) ≠ v *)

Definition looked_up values (column : list Z) := (* x_i is the σ_i(n)-th number of list i *)
  map (fun '(l, k) => nth (Z.to_nat (k - 1)) l 0) (combine values column).

Definition run (first : list Z) k (costs : list Q) := (* entries whose last indices are k, k + 1, ... *)
  combine (map (fun j => first ++ [j]) (upward k (length costs))) costs.

Fixpoint read (text : Hexadecimal.uint) (n : Z) := match text with
  | Hexadecimal.D0 t => read t (10 * n)     | Hexadecimal.D1 t => read t (10 * n + 1)
  | Hexadecimal.D2 t => read t (10 * n + 2) | Hexadecimal.D3 t => read t (10 * n + 3)
  | Hexadecimal.D4 t => read t (10 * n + 4) | Hexadecimal.D5 t => read t (10 * n + 5)
  | Hexadecimal.D6 t => read t (10 * n + 6) | Hexadecimal.D7 t => read t (10 * n + 7)
  | Hexadecimal.D8 t => read t (10 * n + 8) | Hexadecimal.D9 t => read t (10 * n + 9)
  | Hexadecimal.Da t => n :: read t 0 | Hexadecimal.Db t => - n :: read t 0 | _ => [] end%Z.

Definition numbers := (* 0x12A3B is a quick way to write [12; -3] *)
  flat_map (fun t => match t with Number.UIntHexadecimal h => read h 0 | _ => [] end).
Delimit Scope hex_uint_scope with digits.

Definition over denominator := map (fun k => k # denominator).

Definition columns_of (rows : list (list Z)) := fold_right
  (fun r c => map (fun '(k, rest) => k :: rest) (combine r c)) (map (fun _ => []) (hd [] rows)) rows.
