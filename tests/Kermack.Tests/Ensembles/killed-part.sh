#!/usr/bin/env bash
# Sourced by cluster.sh, with the command's assembly as its argument. Leaves what each step printed for SlurmTests to judge.
program=$1
results=$PWD
kermack() { dotnet "$program" "$@"; }
queue_is_empty() { [[ -z $(squeue --noheader) ]]; }

# A shell or sbatch would act on these names, were they ever taken for anything but text.
mkdir "it's 100%j \$(touch oops)"
cd "it's 100%j \$(touch oops)" || exit
rows="a'; touch oops; '\`touch oops\` %a.csv"
printf 'until 1\ny'"'"' = -k*y\nk = 1\ny(0) = 1\n' >model.epi

# The stiff method is never run in lanes, which gives each part time to be caught.
job=(sweep model.epi --vary k=0.5..2 --runs 1500 --method rodas --measure "final(y)")
submit() { kermack "${job[@]}" --out "$rows" --json --slurm 3 --sbatch=--comment="it's \$mine" --sbatch "-t 5" "$@"; }

submit --sbatch=--hold >"$results/first.json"
submit >"$results/queued.json"
folder=$(echo kermack-*-3)
mapfile -t ids <"$folder/slurm-ids"
squeue --noheader --jobs="${ids[0]}" --format="%k|%l" >"$results/options.txt"

# The parts must not need the model's file.
mv model.epi away.epi
is_writing() { compgen -G "$folder/.kermack-*" >/dev/null; }
scontrol release "${ids[0]}_2"
await is_writing
scancel --signal=KILL --batch "${ids[0]}_2"
scontrol release "${ids[0]}_1,${ids[0]}_3,${ids[1]}"
await queue_is_empty
cp "$folder/merge.log" "$results/merge.log"
ls >"$results/listing.txt"
mv away.epi model.epi

stat --format="%i %y" "$folder"/[13].part >"$results/before.txt"
submit >"$results/second.json"
await queue_is_empty
stat --format="%i %y" "$folder"/[13].part >"$results/after.txt"
cp "$folder/result.json" "$results/merged.json"
mv "$rows" "$results/merged.csv"
submit >"$results/third.json"

seed=$(grep -o '"seed":[0-9]*' "$results/merged.json" | cut -d: -f2)
kermack "${job[@]}" --seed "$seed" --out "$results/whole.csv" --json >"$results/whole.json"

small=(sweep sirs --vary "b=0.001,0.002" --measure "peak(I)" --json)
kermack "${small[@]}" --slurm 1 --sbatch=--wait >"$results/waited.json"
kermack "${small[@]}" >"$results/small.json"

printf 'X -> @ k*X\nX(0) = 9, k = 0.3\nfit k in 0.01..2\nobserve y ~ binomial(X, 0.8)\n' >decay.epi
printf 't,y\n1,5\n2,4\n3,2\n' >decay.csv
fit=(fit decay.epi decay.csv --stochastic exact --particles 40 --starts 2 --json)
kermack "${fit[@]}" --slurm 2 --sbatch=--wait >"$results/fit-in-parts.json"
kermack "${fit[@]}" >"$results/fit.json"
kermack "${small[@]}" --slurm 2 --sbatch=--partition=none 2>"$results/refused.txt" || true
