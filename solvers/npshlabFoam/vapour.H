// Upwind transport of the vapour fraction.
//
// Its source is the very rate that the pressure equation has just put into the fluxes, written so that it is
// implicit in alpha. A rate taken afresh from the model diverges.

void Flow::transportVapour()
{
    fvScalarMatrix equation(alpha, dimVolume/dimTime);
    const scalarField flux(faces.gather(phi));
    scalarField inflow(faces.slots, Zero);
    forAll(flux, i) inflow[flux[i] > 0 ? faces[i].nei : faces[i].own] += mag(flux[i]);
    scalarField& upper = equation.upper();
    forAll(upper, i) upper[i] = min(flux[i], 0.0);
    scalarField& lower = equation.lower();
    forAll(lower, i) lower[i] = min(-flux[i], 0.0);
    forAll(mesh.boundary(), patch)
    {
        const fvPatchScalarField& edge = alpha.boundaryField()[patch];
        const scalarField entering(max(-phi.boundaryField()[patch], 0.0));
        if (edge.coupled())
        {
            equation.boundaryCoeffs()[patch] = entering;
            continue;
        }
        const scalarField& weights = mesh.weights().boundaryField()[patch];
        equation.internalCoeffs()[patch] = entering*(1 - edge.valueInternalCoeffs(weights));
        equation.boundaryCoeffs()[patch] = entering*edge.valueBoundaryCoeffs(weights);
    }

    const scalar courant = step*controls.get<scalar>("vapourCourant");
    const scalarField& volume = mesh.V();
    scalarField &centre = equation.diag(), &source = equation.source();
    forAll(volume, cell)
    {
        const scalar old = alpha[cell], made = rate[cell]*volume[cell];
        // The second part stops a cell in dead water from flipping between liquid and vapour.
        const scalar inertia = throughput[cell]/courant + max(-made, 0.0)/2;
        const scalar change = made*(1 - old*(1 - transfer.densityRatio));
        const scalar filling = max(change, 0.0)/max(1 - old, 1e-9), emptying = max(-change, 0.0)/max(old, 1e-9);
        centre[cell] = inflow[cell] + inertia + filling + emptying + VSMALL;
        source[cell] = inertia*old + filling;
    }
    equation.solve();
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
    const scalarField flux(faces.gather(phi)), vapour(faces.withGhosts(alpha));
    forAll(flux, i)
    {
        const Face& face = faces[i];
        if (flux[i] > 0) supply[face.nei] += flux[i]*vapour[face.own];
        else supply[face.own] -= flux[i]*vapour[face.nei];
    }
    return supply;
}
