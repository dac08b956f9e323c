(* ---- A checker of proof trees, and the proof that it is sound. ----

   It supposes a rival: a list of columns that gains more than the goal. Each rule says what is
   known of the rival next, and every leaf must show that it cannot be there. *)

Record column := { items : list Z; gain : Q }.

Definition same x y :=
  equal (items x) (items y) && (Qnum (gain x) =? Qnum (gain y)) && (QDen (gain x) =? QDen (gain y)).

Lemma same_sound x y : same x y = true -> x = y.
Proof.
  destruct x as [l [a b]], y as [m [c e]]. unfold same. rewrite !andb_true_iff, !Z.eqb_eq. simpl.
  intros [[H ->] E]. apply equal_sound in H. congruence.
Qed.

Lemma in_or_not (x : column) s : {In x s} + {~ In x s}.
Proof. apply in_dec. repeat decide equality. Qed.

Definition fact : Type := (column -> Z) * Z. (* that g totals at least b over the rival *)

Inductive tree :=
| Leaf
| Weigh (a b : Q) (next : tree) (* from now on a column weighs ceiling (a * gain + b) *)
| Narrow (k : Z) (u : Z -> Z) (multipliers : list Z) (next : tree) (* by the potentials u *)
| Count (g : column -> Z) (most : Z) (few many : tree)
| Place (wanted : column -> bool) (placed absent : tree)
| Congruence (m : Z) (number : Z -> Z) (pi : option (Z -> Z)) (next : tree)
| Part (inside : Z -> bool) (mark : Z -> Z) (bound : Q) (first rest : tree).

(* The rival holds the items of a stock, each so many times; but spare ones perhaps less often. *)
Record stock := { times : list (Z * Z); spare : list Z }.

Definition paid (u : Z -> Z) x := total u (items x).
Definition need k (u : Z -> Z) := total (fun p => snd p * u (fst p)) (times k).
Definition none_spare k (u : Z -> Z) := forallb (fun i => u i =? 0) (spare k).
Definition without x k := Build_stock (map (fun i => (i, -1)) (items x) ++ times k) (spare k).
Definition only (p : Z -> bool) k :=
  Build_stock (filter (fun q => p (fst q)) (times k)) (filter p (spare k)).

Definition covers k s :=
  forall u, (forall i, In i (spare k) -> 0 <= u i) -> total (paid u) s <= need k u.

Lemma covers_exactly k s u : covers k s -> none_spare k u = true -> total (paid u) s = need k u.
Proof.
  unfold none_spare. rewrite forallb_forall. intros H E.
  assert (A := H u). assert (B := H (fun i => - u i)). unfold paid, need in B.
  rewrite (total_eq _ _ (fun x => - paid u x)) in B by (intros; apply total_opp).
  rewrite (total_eq _ _ (fun p => - (snd p * u (fst p))) (times k)), !total_opp in B by lia.
  apply Z.le_antisymm; [apply A | apply Z.opp_le_mono, B]; intros i I; apply E in I; lia.
Qed.

Lemma covers_without k x s rest : covers k s -> Permutation s (x :: rest) -> covers (without x k) rest.
Proof.
  intros H P u U. specialize (H u U). rewrite (total_perm _ _ _ _ P) in H. unfold need in *.
  simpl in *. rewrite total_app, total_map, (total_eq _ _ (fun i => - u i) (items x)), total_opp.
  - unfold paid at 1 in H. lia.
  - reflexivity.
Qed.

Lemma covers_only k s (p : Z -> bool) chosen :
  covers k s -> (forall x i, In x s -> In i (items x) -> p i = chosen x) ->
  covers (only p k) (filter chosen s).
Proof.
  intros H W u U. unfold need. simpl. rewrite !total_filter.
  etransitivity; [|etransitivity; [apply (H (fun i => if p i then u i else 0))|]].
  - apply total_le. intros x X. unfold paid.
    rewrite (total_eq _ (fun i => if p i then u i else 0) (fun i => if chosen x then u i else 0)).
    + destruct (chosen x); [reflexivity | rewrite total_const; lia].
    + intros i I. now rewrite (W x i).
  - intros i I. destruct (p i) eqn:E; [apply U, filter_In; auto | lia].
  - apply total_le. intros q _. destruct (p (fst q)); lia.
Qed.

(* Weights. *)

Definition weight (scale : Q * Q) x := Qceiling (fst scale * gain x + snd scale).
Definition least_weight (scale : Q * Q) n goal :=
  Qfloor (fst scale * goal + snd scale * inject_Z n) + (if Qle_bool (fst scale) 0 then 0 else 1).

Lemma weighs_enough scale s goal : (0 <= fst scale)%Q -> (goal < sum (map gain s))%Q ->
  least_weight scale (size s) goal <= total (weight scale) s.
Proof.
  intros A G. destruct scale as [a b]. simpl in A.
  assert (H : (a * sum (map gain s) + b * inject_Z (total (fun _ => 1%Z) s)
               <= inject_Z (total (weight (a, b)) s))%Q).
  { clear G. induction s as [|x s]; cbn [map sum total fold_right].
    - unfold inject_Z. lra.
    - rewrite !inject_Z_plus. pose proof (Qle_ceiling (a * gain x + b)).
      change (weight (a, b) x) with (Qceiling (a * gain x + b)). change (inject_Z 1) with 1%Q.
      unfold sum, total in *. lra. }
  rewrite total_const, Z.mul_1_r in H. unfold least_weight, fst, snd. destruct (Qle_bool a 0) eqn:E.
  - rewrite Z.add_0_r, Zle_Qle. eapply Qle_trans; [apply Qfloor_le | nra].
  - assert (0 < a)%Q by (apply Qnot_le_lt; rewrite <- Qle_bool_iff; congruence).
    apply Z.le_succ_l. rewrite Zlt_Qlt. eapply Qle_lt_trans; [apply Qfloor_le | nra].
Qed.

(* Potentials: if F totals at least b, no column can be far below the greatest F. *)

Fixpoint combined (multipliers : list Z) (facts : list fact) : fact :=
  match multipliers, facts with
  | k :: more, (g, b) :: others =>
      let (h, c) := combined more others in
      if 0 <? k then (fun x => k * g x + h x, k * b + c) else (h, c)
  | _, _ => (fun _ => 0, 0)
  end.

Definition true_of s (f : fact) := snd f <= total (fst f) s.

Lemma combined_true s facts : Forall (true_of s) facts -> forall ks, true_of s (combined ks facts).
Proof.
  unfold true_of. induction 1 as [|[g b] facts]; intros [|k ks]; simpl in *;
    try (rewrite total_const; lia).
  specialize (IHForall ks). destruct (combined ks facts) as [h c].
  destruct (Z.ltb_spec 0 k); simpl in *; [rewrite total_add, total_mul; nia | easy].
Qed.

Definition narrowed {A} (F : A -> Z) b n (live : list A) :=
  let scored := map (fun x => (x, F x)) live in
  let greatest := fold_right (fun p => Z.max (snd p)) (hd 0 (map F (firstn 1 live))) scored in
  let least := b - (n - 1) * greatest in
  map fst (filter (fun p => least <=? snd p) scored).

Lemma narrowed_keeps A F b (live s : list A) :
  incl s live -> b <= total F s -> incl s (narrowed F b (size s) live).
Proof.
  intros L B x X. unfold narrowed. set (top := fold_right _ _ _).
  assert (T : forall y, In y live -> F y <= top).
  { subst top. generalize (hd 0 (map F (firstn 1 live))). clear.
    induction live; simpl; intros z y []; [subst | specialize (IHlive z y H)]; lia. }
  apply in_map_iff. exists (x, F x). split; [easy|]. apply filter_In. split.
  - apply in_map_iff. eauto.
  - destruct (to_front _ _ _ X) as [rest P]. rewrite (total_perm _ _ _ _ P) in B.
    assert (R : total F rest <= total (fun _ => top) rest).
    { apply total_le. intros y Y. apply T, L. rewrite P. now right. }
    rewrite total_const in R. replace (size s - 1) with (size rest); [simpl in *; lia|].
    unfold size. rewrite P. simpl length. lia.
Qed.

(* Congruences: the columns' residues add up to that of all items, and pi is subadditive. *)

Definition gomory m r s := Z.min (s * (m - r)) ((m - s) * r).
Definition subadditive m pi :=
  pi 0 <= 0 /\ forall a b, 0 <= a < m -> 0 <= b < m -> pi ((a + b) mod m) <= pi a + pi b.
Definition tested m pi :=
  let residues := 0 :: upto (m - 1) in
  (pi 0 <=? 0) &&
  forallb (fun a => forallb (fun b => pi ((a + b) mod m) <=? pi a + pi b) residues) residues.

Lemma gomory_subadditive m r : 0 <= r < m -> subadditive m (gomory m r).
Proof.
  unfold gomory. split; [lia|]. intros a b A B. destruct (Z_lt_le_dec (a + b) m).
  - rewrite Z.mod_small by lia. nia.
  - rewrite <- (Z.mod_unique (a + b) m 1 (a + b - m)) by lia. nia.
Qed.

Lemma tested_subadditive m pi : tested m pi = true -> subadditive m pi.
Proof.
  assert (I : forall a, 0 <= a < m -> In a (0 :: upto (m - 1))).
  { intros a A. destruct (Z.eq_dec 0 a); [now left | right; apply in_upto; lia]. }
  unfold tested. rewrite andb_true_iff, forallb_forall. intros [H0 H]. split; [lia|].
  intros a b A B. specialize (H a (I a A)). rewrite forallb_forall in H. apply Z.leb_le; auto.
Qed.

Lemma congruent m pi (g : column -> Z) s : 0 < m -> subadditive m pi ->
  pi (total g s mod m) <= total (fun x => pi (g x mod m)) s.
Proof.
  intros M [H0 H]. induction s; simpl; [now rewrite Zmod_0_l|].
  rewrite Zplus_mod, H by now apply Z.mod_pos_bound. lia.
Qed.

(* The rival has n columns, all among the live ones, which are listed with their weights. *)

Fixpoint refutes t (live : list (column * Z)) scale n goal k (facts : list fact) : bool :=
  if n =? 0 then Qle_bool 0 goal else
  match hd_error live with None => true | Some _ =>
  match t with
  | Leaf => false
  | Weigh a b next =>
      Qle_bool 0 a &&
      refutes next (map (fun p => (fst p, weight (a, b) (fst p))) live) (a, b) n goal k facts
  | Narrow c u multipliers next =>
      let (g, b) := combined multipliers facts in
      let excess p := c * snd p - paid u (fst p) + g (fst p) in
      let least := c * least_weight scale n goal - need k u + b in
      (0 <=? c) && forallb (fun i => 0 <=? u i) (spare k) &&
      refutes next (narrowed excess least n live) scale n goal k facts
  | Count g most few many =>
      refutes few live scale n goal k ((fun x => - g x, - most) :: facts) &&
      refutes many live scale n goal k ((g, most + 1) :: facts)
  | Place wanted placed absent =>
      match find (fun p => wanted (fst p)) live with
      | None => refutes absent live scale n goal k facts
      | Some (x, _) =>
          refutes placed live scale (n - 1) (Qred (goal - gain x)) (without x k)
            (map (fun f : fact => (fst f, snd f - fst f x)) facts) &&
          refutes absent (filter (fun p => negb (same x (fst p))) live)
            scale n goal k facts
      end
  | Congruence m number table next =>
      let r := need k number mod m in
      let pi := match table with Some pi => pi | None => gomory m r end in
      (0 <? m) && none_spare k number &&
      match table with Some _ => tested m pi | None => true end &&
      refutes next live scale n goal k ((fun x => pi (paid number x mod m), pi r) :: facts)
  | Part inside mark bound first rest =>
      (* The columns that have a mark hold only items inside, and all others hold none. *)
      let marked x := paid mark x =? 1 in
      let is_apart x := (paid mark x =? Z.b2z (marked x)) &&
                        forallb (fun i => Bool.eqb (inside i) (marked x)) (items x) in
      forallb (fun p => is_apart (fst p)) live && none_spare k mark &&
      refutes first (filter (fun p => marked (fst p)) live) scale (need k mark) bound (only inside k) [] &&
      refutes rest (filter (fun p => negb (marked (fst p))) live) scale (n - need k mark)
        (Qred (goal - bound)) (only (fun i => negb (inside i)) k) []
  end end.

Theorem refutes_sound t : forall s live scale n goal k facts,
  refutes t live scale n goal k facts = true ->
  (forall x, In x s -> In (x, weight scale x) live) -> (0 <= fst scale)%Q -> size s = n ->
  (goal < sum (map gain s))%Q -> covers k s -> Forall (true_of s) facts -> False.
Proof.
  induction t; intros s live scale n goal stock facts R L S E G C F; cbn [refutes] in R;
    (destruct (Z.eqb_spec n 0);
     [apply Qle_bool_iff in R; destruct s; [simpl in G; lra | unfold size in E; simpl in E; lia]|]);
    (destruct (hd_error live) eqn:Live;
     [clear Live | destruct live, s as [|x s]; try easy; [now subst | apply (L x); now left]]).
  - easy.
  - apply andb_prop in R as [A R]. eapply IHt; eauto.
    + intros x X. apply in_map_iff. exists (x, weight scale x). auto.
    + now apply Qle_bool_iff.
  - pose proof (combined_true _ _ F multipliers) as B. destruct (combined _ _) as [g b].
    rewrite !andb_true_iff, forallb_forall in R. destruct R as [[K U] R]. eapply IHt; eauto.
    intros x X. replace n with (size (map (fun x => (x, weight scale x)) s)) at 2
      by (unfold size; now rewrite map_length).
    apply narrowed_keeps with (s := map (fun x => (x, weight scale x)) s); [| |apply in_map_iff; eauto].
    + intros q Q. apply in_map_iff in Q as (y & <- & Y). auto.
    + rewrite total_map. simpl. unfold Z.sub at 2. rewrite !total_add, total_mul, total_opp.
      assert (total (paid u) s <= need stock u) by (apply C; intros i I; apply U in I; lia).
      pose proof (weighs_enough scale s goal S G). unfold true_of in B. simpl in B. subst n.
      change (fun x => g x) with g. nia.
  - apply andb_prop in R as [Few Many].
    destruct (Z_le_gt_dec (total g s) most); [eapply IHt1 | eapply IHt2]; eauto;
      constructor; auto; unfold true_of; simpl; rewrite ?total_opp; lia.
  - destruct (find _ live) as [[x w]|]; [|eauto]. apply andb_prop in R as [Placed Absent].
    destruct (in_or_not x s) as [X|X].
    + destruct (to_front _ _ _ X) as [rest P]. apply (IHt1 rest) in Placed; eauto using covers_without.
      * intros y Y. apply L. rewrite P. now right.
      * unfold size in *. rewrite P in E. simpl length in E. lia.
      * rewrite Qred_correct. rewrite (sum_perm _ _ (Permutation_map gain P)) in G. simpl in G. lra.
      * rewrite Forall_map. revert F. apply Forall_impl. unfold true_of. intro f.
        rewrite (total_perm _ _ _ _ P). simpl. lia.
    + eapply IHt2; eauto. intros y Y. apply filter_In. split; auto. simpl.
      destruct (same x y) eqn:Same; [apply same_sound in Same; congruence | easy].
  - rewrite !andb_true_iff, Z.ltb_lt in R. destruct R as [[[M U] T] R]. eapply IHt; eauto.
    constructor; auto. rewrite <- (covers_exactly _ _ _ C U) in *. apply congruent; auto.
    destruct pi; [now apply tested_subadditive | now apply gomory_subadditive, Z.mod_pos_bound].
  - rewrite !andb_true_iff, forallb_forall in R. destruct R as [[[W U] First] Rest].
    set (marked x := paid mark x =? 1).
    assert (Apart : forall x, In x s -> paid mark x = Z.b2z (marked x) /\
                                        forall i, In i (items x) -> inside i = marked x).
    { intros x X. apply L, W in X. rewrite andb_true_iff, forallb_forall, Z.eqb_eq in X.
      destruct X as [X I]. split; [exact X | intros i J; apply eqb_prop, I, J]. }
    assert (Size : size (filter marked s) = need stock mark).
    { rewrite <- (covers_exactly _ _ _ C U), <- (Z.mul_1_r (size _)), <- total_const, total_filter.
      apply total_eq. intros x X. symmetry. now apply Apart. }
    pose proof (both_sides _ marked s) as P.
    rewrite (sum_perm _ _ (Permutation_map gain P)), map_app, sum_app in G.
    destruct (Qlt_le_dec bound (sum (map gain (filter marked s)))).
    + apply (IHt1 (filter marked s)) in First; auto.
      * intros x X. apply filter_In in X as []. apply filter_In. auto.
      * apply covers_only; auto. intros x i X. now apply Apart.
    + apply (IHt2 (filter (fun x => negb (marked x)) s)) in Rest; auto.
      * intros x X. apply filter_In in X as []. apply filter_In. auto.
      * apply Permutation_length in P. rewrite app_length in P. unfold size in *. lia.
      * rewrite Qred_correct. lra.
      * apply covers_only; auto. intros x i X I. f_equal. now apply Apart.
Qed.
