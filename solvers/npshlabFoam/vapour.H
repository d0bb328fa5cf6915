// Upwind transport of the vapour fraction.
//
// Its source is the very rate that the pressure equation has just put into the fluxes, written so that it is
// implicit in alpha. A rate taken afresh from the model diverges.

void Flow::transportVapour()
{
    alpha.boundaryFieldRef().updateCoeffs();
    Balance<scalar> balance(faces);
    forAll(flux, i) balance.link(faces[i], flux[i], 0);
    forAll(mesh.boundary(), patch)
    {
        const fvPatchScalarField& edge = alpha.boundaryField()[patch];
        if (edge.coupled() || isA<wallFvPatch>(edge.patch())) continue;
        balance.addEdge(edge, min(phi.boundaryField()[patch], 0.0), scalarField(edge.size(), Zero));
    }

    const scalar courant = step*controls.get<scalar>("vapourCourant");
    const scalarField& volume = mesh.V();
    forAll(volume, cell)
    {
        const scalar old = alpha[cell], made = rate[cell]*volume[cell];
        // The second part stops a cell in dead water from flipping between liquid and vapour.
        const scalar inertia = throughput[cell]/courant + max(-made, 0.0)/2;
        const scalar change = made*(1 - old*(1 - transfer.densityRatio));
        const scalar filling = max(change, 0.0)/max(1 - old, 1e-9), emptying = max(-change, 0.0)/max(old, 1e-9);
        balance.centre[cell] += balance.linked[cell] + inertia + filling + emptying + VSMALL;
        balance.known[cell] += inertia*old + filling;
    }
    balance.relax(alpha);
    // Flushing the far tail to zero keeps slow denormal numbers out of the sweeps.
    for (scalar& value : alpha.primitiveFieldRef()) value = value < 1e-12 ? 0 : min(value, 1.0);
    alpha.correctBoundaryConditions();
    updateDensity();
}

// The volume of vapour that flows into each cell in a second.
scalarField Flow::vapourSupply() const
{
    scalarField supply(faces.slots, Zero);
    if (!transfer.active()) return supply;
    const scalarField vapour(faces.withGhosts(alpha));
    forAll(flux, i)
    {
        const Face& face = faces[i];
        const scalar outward = positivePart(flux[i]);
        supply[face.nei] += outward*vapour[face.own];
        supply[face.own] += (outward - flux[i])*vapour[face.nei];
    }
    return supply;
}
