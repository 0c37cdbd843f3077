"""Comparisons of assemblies."""

import gzip

import pytest

from server import REARRANGED


def test_events_name_their_genes_and_the_summary_both_genomes(client, tmp_path):
    genes = tmp_path / "genes.gff"
    genes.write_text("chr3\t.\tgene\t7000\t9000\t.\t+\t.\tID=g1;Name=abcA\n")
    result = client.compare(*REARRANGED, annotation=genes, sample_name="child")
    compared = result.summary.comparison
    assert (compared.reference, compared.sample, compared.draft) == ("ancestor", "child", False)

    translocation, inversion = result.rearrangements()
    assert [round(arm, -3) for arm in translocation.arms] == [20_000, 25_000]
    assert (inversion.filter, inversion.genes) == ("pass", ("abcA",))
    assert client.job(result.job_id).status().annotation.name == "genes.gff"

    result.save_report(tmp_path / "sample.vcf.gz")
    assert (
        "\tFORMAT\tchild\n" in gzip.decompress((tmp_path / "sample.vcf.gz").read_bytes()).decode()
    )
    result.save_report(tmp_path / "records.tsv", format="records")
    assert (tmp_path / "records.tsv").read_text().count("rearranged") == 6


def test_small_variants_are_counted_and_may_be_left_out(client, tmp_path):
    vcf, found = tmp_path / "sample.vcf", []
    for leaves_out in (False, True):
        result = client.compare(*REARRANGED, no_small_variants=leaves_out)
        result.save_report(vcf)
        rows = [line.split("\t") for line in vcf.read_text().splitlines() if line[0] != "#"]
        found.append(sum(len(row[3]) == len(row[4]) == 1 for row in rows))
    compared = result.summary.comparison
    assert found == [compared.variants.snps, 0]
    assert compared.variants.snps > 1000 > compared.sample_bases.unshared

    client.compare(*REARRANGED).save_report(tmp_path / "liftover.chain")
    assert (tmp_path / "liftover.chain").read_text().startswith("chain ")


def test_a_batch_may_be_of_comparisons(client):
    found = client.submit_batch(REARRANGED, compare=True).rearrangements()
    assert [(it.initial, it.kind) for it in found] == [
        (genome, kind)
        for genome in ("ancestor", "descendant")
        for kind in ("translocation", "inversion")
    ]


def test_an_annotation_is_not_passed_over(client):
    with pytest.raises(ValueError, match="compare=True"):
        client.solve(*REARRANGED, blocks=True, annotation="genes.gff")
