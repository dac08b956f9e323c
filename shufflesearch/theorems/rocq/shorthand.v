(* ---- Shorthand for the data. The checker is sound for any tree, so none of this needs a proof. ---- *)

(* The function that has these values at these places, and 0 elsewhere. *)
Definition placed (places values : list Z) : Z -> Z :=
  let store m p := if snd p =? 0 then m else PositiveMap.add (Z.to_pos (fst p)) (snd p) m in
  let m := fold_left store (combine places values) (PositiveMap.empty Z) in
  fun i => match PositiveMap.find (Z.to_pos i) m with Some v => v | None => 0 end.

Definition from_one values := placed (upto (size values)) values.
Definition from_zero values := let pi := from_one values in fun s => pi (s + 1).

Definition among rows := let partners := map (placed (hd [] rows)) rows in
  fun entry : list Z * Q => equal (fst entry) (map (fun g => g (hd 0 (fst entry))) partners).

Definition numbered starts (i : nat) v := [nth i starts 0 + v].
Definition tagged (tag : Z -> Z) i (v : Z) := match i with O => [v; tag v] | _ => [v] end.
Definition key_in (bits : Z) x := Z.to_pos (fold_right (fun i k => i + Z.shiftl k bits) 0 (items x)).
Definition at_item (a i : Z) := Z.b2z (i =? a).

Definition in_box lows highs x :=
  let rising p := fst p <=? snd p in
  Z.b2z (forallb rising (combine lows (items x)) && forallb rising (combine (items x) highs)).
Definition of_weight scale w x := Z.b2z (weight (scale, 0%Q) x =? w).

(* The items a and b lie in one column, or in two. *)
Definition Pair a b together apart :=
  Count (fun x => paid (at_item a) x * paid (at_item b) x) 0
    (Narrow 0 (fun _ => 0) [1] apart)
    (Narrow 0 (fun i => at_item a i + at_item b i) [2] together).

(* This column is placed, and all leave that no longer fit; or it is absent. *)
Definition Column held placed absent :=
  Place (fun x => equal (items x) held)
    (fold_right (fun a => Narrow 0 (at_item a) []) placed held) absent.

(* The parts with numbers below k gain at most the bound, and the others at most the rest. *)
Definition Parts (part_of : Z -> Z) (first last k : Z) :=
  Part (fun i => part_of i <? k) (fun i => Z.b2z ((first <=? i) && (i <=? last) && (part_of i <? k))).
