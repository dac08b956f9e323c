(* Symmetric objectives: only sorted columns matter, and the columns of the groups are a board. *)

Definition symmetric d (F : (Z -> Z) -> Z) := forall x p, rearranges d p -> F (fun i => x (p i)) = F x.

Lemma dealt d N F M b : 0 <= d -> 0 <= N -> symmetric d F -> holds_each_d_times d N b ->
  M <= worth N F b -> attained d N F M.
Proof.
  intros Hd HN HF Hb reached. destruct (koenig d N b Hd HN Hb) as (p & Hp & rows).
  exists (fun i c => b (p c i) c). split; [exact rows|]. rewrite reached.
  apply sigma_le. intros c _. now rewrite (HF (fun i => b i c) (p c)).
Qed.

Lemma sorted_suffice d N F M k level u : 1 <= d -> 0 < k -> symmetric d F ->
  (forall x, inside d N x -> rises_by 0 d x -> k * F x <= level + sigma d (fun i => u (x i))) ->
  N * level + d * sigma N u <= k * M -> potentials d N F M.
Proof.
  intros Hd ? HF columns ?. exists k, level, (fun _ => u). rewrite sigma_const by lia. repeat split; auto.
  intros x Hx. destruct (sorting d x Hd) as (p & Hp & sorted); [apply Hx|].
  rewrite <- (HF x p Hp), <- (Hp (fun i => u (x i))). apply columns; [|easy].
  intros i ?. now apply Hx, stays_in_range.
Qed.

(* Rank the d N blocks by value, and cut them into d groups. Column c takes block c of each. *)
Definition groups d N j c := (j * N + c) / d.

Lemma groups_hold d N : 0 <= d -> 0 <= N -> holds_each_d_times d N (groups d N).
Proof.
  intros ? ? u. unfold groups.
  now rewrite sigma_swap, <- (sigma_blocks N (fun t => u (t / d))), Z.mul_comm, sigma_quotients.
Qed.

Lemma groups_rise d N c : 0 < d -> rises_by (N / d) d (fun j => groups d N j c).
Proof.
  intros ? j _. unfold groups. rewrite <- Z.div_add by lia. apply Z.div_le_mono; [easy|]. divide N d. lia.
Qed.
