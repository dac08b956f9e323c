(* ---- From shuffles and assignments to the rival of a tree. ---- *)

(* n columns that hold no index of any side twice. *)
Definition assigns sides n s := size s = n /\ forall i, (i < length sides)%nat ->
  exists unused, Permutation (row i s ++ unused) (upto (nth i sides 0)).

Fixpoint inserted a l := match l with
  | b :: rest => if a <=? b then a :: l else b :: inserted a rest
  | [] => [a] end.

Lemma sorting_permutes l : Permutation (fold_right inserted [] l) l.
Proof.
  induction l as [|a l]; simpl; auto. rewrite <- IHl at 2. generalize (fold_right inserted [] l).
  intro m. induction m as [|b m]; simpl; [|destruct (a <=? b)]; auto.
  rewrite IHm. apply perm_swap.
Qed.

(* The index v of side i stands for the items [label i v], and a column forgets their order. *)
Definition items_of (label : nat -> Z -> list Z) places x :=
  fold_right inserted [] (flat_map (fun i => label i (nth i x 0)) places).

Definition stock_of (label : nat -> Z -> list Z) sides n :=
  let of_side i := flat_map (label i) (upto (nth i sides 0)) in
  let places := seq 0 (length sides) in
  Build_stock (map (fun i => (i, 1)) (flat_map of_side places))
              (flat_map (fun i => if n <? nth i sides 0 then of_side i else []) places).

Lemma assignment_covers label sides n s u : assigns sides n s ->
  (forall i, In i (spare (stock_of label sides n)) -> 0 <= u i) ->
  total (fun x => total u (items_of label (seq 0 (length sides)) x)) s <= need (stock_of label sides n) u.
Proof.
  intros [Size Rows] U. unfold need. simpl. rewrite total_map. unfold fst, snd.
  rewrite total_mul, Z.mul_1_l, total_flat.
  erewrite total_eq by (intros; unfold items_of; rewrite (total_perm _ _ _ _ (sorting_permutes _));
                        apply total_flat).
  rewrite total_swap. apply total_le. intros i I.
  destruct (Rows i) as [unused P]; [apply in_seq in I; lia|].
  rewrite total_flat, <- (total_perm _ _ _ _ P), total_app. unfold row. rewrite total_map.
  enough (H : total (fun _ => 0) (flat_map (label i) unused) <= total u (flat_map (label i) unused)).
  { rewrite total_const, total_flat in H. change (fun x => u x) with u. lia. }
  apply total_le. intros j J. apply in_flat_map in J as (v & V & J).
  apply U, in_flat_map. exists i. split; auto. destruct (Z.ltb_spec n (nth i sides 0)).
  - apply in_flat_map. exists v. rewrite <- P. auto with datatypes.
  - pose proof (size_upto (nth i sides 0)) as L. unfold size, row in *.
    rewrite <- P, app_length, map_length in L. destruct unused; [easy | simpl in L; lia].
Qed.

(* The columns of a list, without most repeats. A key says where to look for an equal one. *)
Fixpoint listed {A} (ok : A -> bool) (as_column : A -> column) key all seen found :=
  match all with
  | [] => found
  | a :: rest =>
      if ok a then
        let x := as_column a in let at_key := key x in
        if match PositiveMap.find at_key seen with Some y => same x y | None => false end
        then listed ok as_column key rest seen found
        else listed ok as_column key rest (PositiveMap.add at_key x seen) (x :: found)
      else listed ok as_column key rest seen found
  end.

Lemma listed_all A ok as_column key (all : list A) x : forall seen found,
  (forall k y, PositiveMap.find k seen = Some y -> In y found) ->
  In x found \/ (exists a, In a all /\ ok a = true /\ as_column a = x) ->
  In x (listed ok as_column key all seen found).
Proof.
  induction all as [|a all]; simpl; intros seen found S H; [now destruct H as [|(? & [] & _)]|].
  assert (Next : ok a = true /\ as_column a = x \/ In x found \/
                 (exists b, In b all /\ ok b = true /\ as_column b = x)).
  { destruct H as [|(b & [<-|] & ? & ?)]; eauto 7. }
  destruct (ok a); [|apply IHall; intuition easy].
  assert (New : In x (listed ok as_column key all
                        (PositiveMap.add (key (as_column a)) (as_column a) seen) (as_column a :: found))).
  { apply IHall; [|simpl; tauto]. intros k y. rewrite PositiveMapAdditionalFacts.gsspec.
    destruct (PositiveMap.E.eq_dec _ _); simpl; [left; congruence | eauto]. }
  destruct (PositiveMap.find _ seen) as [y|] eqn:Y; auto. destruct (same _ y) eqn:Same; auto.
  apply same_sound in Same as <-. apply S in Y. apply IHall; auto. destruct Next as [[_ <-]|]; auto.
Qed.

(* With a key, columns may repeat, and so their gains are put in lowest terms. *)
Record proof := { label : nat -> Z -> list Z; key : option (column -> positive); root : tree }.

Definition gains_at_most {A} p (indices : A -> list Z) ok (f : A -> Q) all sides n goal :=
  let places := seq 0 (length sides) in
  let as_column a := Build_column (items_of (label p) places (indices a))
                       (match key p with Some _ => Qred (f a) | None => f a end) in
  let columns := listed ok as_column (match key p with Some k => k | None => fun _ => 1%positive end)
                   all (PositiveMap.empty _) [] in
  refutes (root p) (map (fun x => (x, weight (0, 0)%Q x)) columns) (0, 0)%Q n goal
    (stock_of (label p) sides n) [].

Definition admissible {A} (indices : A -> list Z) (ok : A -> bool) all sides n s :=
  incl s all /\ forallb ok s = true /\ assigns sides n (map indices s).

Lemma gains_at_most_sound A p indices ok (f : A -> Q) all sides n goal s :
  gains_at_most p indices ok f all sides n goal = true -> admissible indices ok all sides n s ->
  (sum (map f s) <= goal)%Q.
Proof.
  unfold gains_at_most. set (as_column := fun a => Build_column _ _).
  intros R (All & Ok & Assigns). apply Qnot_lt_le. intro G. rewrite forallb_forall in Ok.
  apply (refutes_sound _ (map as_column s)) in R; try easy.
  - intros x X. apply in_map_iff in X as (a & E & X). apply in_map_iff. exists x. split; auto.
    apply listed_all; [intros k y; now rewrite PositiveMap.gempty | right; exists a; auto].
  - destruct Assigns as [<- _]. unfold size. now rewrite !map_length.
  - enough (sum (map gain (map as_column s)) == sum (map f s))%Q by lra. clear.
    induction s; simpl; [easy|]. rewrite IHs. destruct (key p); now rewrite ?Qred_correct.
  - intros u U. rewrite <- (assignment_covers _ _ _ _ _ Assigns U), !total_map. easy.
Qed.

(* Nothing is admissible if not even the value 0 is reached. *)
Definition none {A} p (indices : A -> list Z) ok all sides n :=
  gains_at_most p indices ok (fun _ => 0%Q) all sides n (-1).

Lemma none_sound A p (indices : A -> list Z) ok all sides n s :
  none p indices ok all sides n = true -> ~ admissible indices ok all sides n s.
Proof.
  intros H S. eapply gains_at_most_sound in H; eauto. clear S. induction s; simpl in H; [|apply IHs]; lra.
Qed.

Inductive aim := GreatestSum | LeastSum | GreatestWorst | LeastWorst.

Definition worth aim := match aim with GreatestWorst => min | LeastWorst => max | _ => sum end.

Definition is_bound aim l b : Prop := match aim with
  | GreatestSum | GreatestWorst => worth aim l <= b
  | LeastSum | LeastWorst => b <= worth aim l
  end%Q.

Definition bounds {A} aim p (indices : A -> list Z) ok (f : A -> Q) all sides n b := match aim with
  | GreatestSum => gains_at_most p indices ok f all sides n b
  | LeastSum => gains_at_most p indices ok (fun a => - f a)%Q all sides n (- b)
  | GreatestWorst => none p indices (fun a => ok a && negb (Qle_bool (f a) b)) all sides n
  | LeastWorst => none p indices (fun a => ok a && negb (Qle_bool b (f a))) all sides n
  end.

Lemma between l a : In a l -> (min l <= a <= max l)%Q.
Proof.
  unfold min, max. destruct l as [|b l]; [easy|]. simpl. induction l; simpl.
  - intros [->|[]]. lra.
  - rewrite Q.min_le_iff, Q.max_le_iff. intros [|[->|]]; try tauto. split; left; lra.
Qed.

Theorem bounds_sound A aim p indices ok (f : A -> Q) all sides n b :
  bounds aim p indices ok f all sides n b = true ->
  forall s, admissible indices ok all sides n s -> is_bound aim (map f s) b.
Proof.
  intros H s S. destruct aim; simpl in *.
  3, 4: apply Qnot_lt_le; intro B; apply (none_sound _ _ _ _ _ _ _ s H);
    destruct S as (All & Ok & Assigns); repeat (split; auto); rewrite forallb_forall in *;
    intros a X; rewrite Ok by easy; apply (in_map f), between in X;
    apply negb_true_iff, not_true_iff_false; rewrite Qle_bool_iff; lra.
  all: eapply gains_at_most_sound in H; eauto.
  enough (sum (map (fun a => - f a) s) == - sum (map f s))%Q by lra.
  clear. induction s; simpl; lra.
Qed.
